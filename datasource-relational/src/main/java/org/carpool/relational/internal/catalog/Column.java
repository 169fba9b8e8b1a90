package org.carpool.relational.internal.catalog;

import org.carpool.relational.internal.catalog.value.Codec;

/**
 * A column as the catalogue describes it.
 *
 * @param sql its quoted name
 * @param selected the expression that reads it
 */
public record Column(String name, int position, String sql, ColumnType type, String selected) {
  public Column(String name, int position, String sql, ColumnType type) {
    this(name, position, sql, type, type.read(sql));
  }

  public Domain domain() {
    return type.domain();
  }

  public Codec codec() {
    return type.codec();
  }
}
