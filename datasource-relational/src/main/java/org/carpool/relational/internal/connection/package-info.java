/** Finds drivers, connects, and pools the connections. It knows no table. */
@NullMarked
package org.carpool.relational.internal.connection;

import org.jspecify.annotations.NullMarked;
