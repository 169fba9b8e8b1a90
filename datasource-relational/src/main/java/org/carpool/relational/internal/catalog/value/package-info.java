/**
 * How values cross JDBC without loss, and how those that travel as text are spelled and ordered.
 */
@NullMarked
package org.carpool.relational.internal.catalog.value;

import org.jspecify.annotations.NullMarked;
