/** PostgreSQL, directly or behind a pooler. */
@NullMarked
package org.carpool.relational.internal.postgres;

import org.jspecify.annotations.NullMarked;
