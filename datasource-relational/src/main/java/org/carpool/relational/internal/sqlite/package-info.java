/** SQLite, whose columns hold values of any type. */
@NullMarked
package org.carpool.relational.internal.sqlite;

import org.jspecify.annotations.NullMarked;
