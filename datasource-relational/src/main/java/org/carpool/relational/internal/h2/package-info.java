/** H2, embedded or as a server. */
@NullMarked
package org.carpool.relational.internal.h2;

import org.jspecify.annotations.NullMarked;
