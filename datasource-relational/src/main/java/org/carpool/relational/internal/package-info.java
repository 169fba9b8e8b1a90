/**
 * The source kind {@code relational}: the tables of a JDBC database, or of files in an embedded
 * one.
 */
@NullMarked
package org.carpool.relational.internal;

import org.jspecify.annotations.NullMarked;
