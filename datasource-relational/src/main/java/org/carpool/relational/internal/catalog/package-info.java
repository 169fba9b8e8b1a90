/** What is known of a database's tables: their columns, how those compare, and their statistics. */
@NullMarked
package org.carpool.relational.internal.catalog;

import org.jspecify.annotations.NullMarked;
