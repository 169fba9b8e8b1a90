/** DuckDB. */
@NullMarked
package org.carpool.relational.internal.duckdb;

import org.jspecify.annotations.NullMarked;
