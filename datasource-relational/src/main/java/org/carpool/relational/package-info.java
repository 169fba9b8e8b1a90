/** The source kind {@code relational}: the tables of embedded Derby or of a JDBC database. */
@NullMarked
package org.carpool.relational;

import org.jspecify.annotations.NullMarked;
