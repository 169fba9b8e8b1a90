/** Writes, prices and runs the statements that answer calls, in a database's dialect. */
@NullMarked
package org.carpool.relational.internal.statement;

import org.jspecify.annotations.NullMarked;
