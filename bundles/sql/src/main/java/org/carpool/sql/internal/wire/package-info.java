/** The bytes of PostgreSQL's protocol, and the memory that they take. */
@NullMarked
package org.carpool.sql.internal.wire;

import org.jspecify.annotations.NullMarked;
