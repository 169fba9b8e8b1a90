/** A database that has no dialect of its own. */
@NullMarked
package org.carpool.relational.internal.unknown;

import org.jspecify.annotations.NullMarked;
