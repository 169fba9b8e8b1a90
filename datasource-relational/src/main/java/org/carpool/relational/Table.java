package org.carpool.relational;

import java.util.List;
import org.carpool.api.Schema;
import org.jspecify.annotations.Nullable;

/** A table or view as the catalogue last saw it, with what is known of its contents. */
final class Table {
  private final String name;
  private final String sql;
  private final List<Column> columns;
  private final String remark;
  private final boolean stored;
  private final NameIndex<Column> index;
  private final Schema schema;
  private volatile @Nullable Statistics statistics;

  /**
   * Describes a table.
   *
   * @param sql its quoted and qualified name
   * @param remark its comment, by which a loaded table is known
   * @param stored false for a view or a foreign table, which may cost anything to read
   */
  Table(String name, String sql, List<Column> columns, String remark, boolean stored) {
    this.name = name;
    this.sql = sql;
    this.columns = List.copyOf(columns);
    this.remark = remark;
    this.stored = stored;
    this.index = new NameIndex<>(columns, Column::name);
    Schema.Builder fields = Schema.builder();
    columns.forEach(column -> fields.add(column.name(), column.domain().type()));
    this.schema = fields.build();
  }

  String name() {
    return name;
  }

  String sql() {
    return sql;
  }

  List<Column> columns() {
    return columns;
  }

  String remark() {
    return remark;
  }

  boolean isStored() {
    return stored;
  }

  Schema schema() {
    return schema;
  }

  @Nullable Column find(String column) {
    return index.find(column);
  }

  Column column(String column) {
    return index.get(column, "column");
  }

  @Nullable Statistics statistics() {
    return statistics;
  }

  void setStatistics(Statistics gathered) {
    statistics = gathered;
  }

  /** Whether a plan that was made for the earlier table is still right for this one. */
  boolean canStandFor(Table earlier) {
    return schema.equals(earlier.schema)
        && columns.stream()
            .allMatch(now -> now.domain().agreesLike(earlier.columns.get(now.position()).domain()));
  }

  /** Whether the other describes the same table in the same way. */
  boolean isLike(Table other) {
    return sql.equals(other.sql) && remark.equals(other.remark) && columns.equals(other.columns);
  }
}
