package org.carpool.relational.internal.catalog;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.carpool.api.Schema;
import org.carpool.api.TextOrder;
import org.jspecify.annotations.Nullable;

/** A table or view as the catalogue last saw it, with what is known of its contents. */
public final class Table {
  private static final int MAX_STAMPS = 4096;

  private final Heading heading;
  private final List<Column> columns;
  private final NameIndex<Column> index;
  private final Schema schema;
  private final Set<Object> stamps = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Statistics statistics;

  /**
   * What a table is called, and what kind it is.
   *
   * @param name what requests call it
   * @param schema the schema that it is in; empty if the database has none
   * @param ownName its name within that
   * @param sql how a statement names it
   * @param remark its comment, by which a loaded table is known
   * @param stored false for a view or a foreign table, which may cost anything to read
   */
  public record Heading(
      String name, String schema, String ownName, String sql, String remark, boolean stored) {
    /** The heading of a table that requests can name without its schema. */
    public Heading(String schema, String name, String sql, String remark, boolean stored) {
      this(name, schema, name, sql, remark, stored);
    }

    String qualifiedName() {
      return schema.isEmpty() ? name : schema + "." + ownName;
    }
  }

  /** Collects the columns of tables, as a catalogue lists them. */
  public static final class Listing {
    private final Map<Heading, List<Column>> tables = new LinkedHashMap<>();

    public void add(Heading table, String column, String sql, ColumnType type) {
      List<Column> columns = tables.computeIfAbsent(table, first -> new ArrayList<>());
      columns.add(new Column(column, columns.size(), sql, type));
    }

    public List<Table> tables() {
      return tables.entrySet().stream()
          .map(table -> new Table(table.getKey(), table.getValue()))
          .toList();
    }
  }

  public Table(Heading heading, List<Column> columns) {
    this.heading = heading;
    this.columns = List.copyOf(columns);
    this.index = new NameIndex<>(columns, Column::name);
    Schema.Builder fields = Schema.builder();
    for (Column column : columns) {
      TextOrder order = column.type().order();
      if (order == null) {
        fields.add(column.name(), column.domain().type());
      } else {
        fields.addOrdered(column.name(), order);
      }
    }
    this.schema = fields.build();
  }

  public Heading heading() {
    return heading;
  }

  public String name() {
    return heading.name;
  }

  public String sql() {
    return heading.sql;
  }

  public List<Column> columns() {
    return columns;
  }

  public String remark() {
    return heading.remark;
  }

  public boolean isStored() {
    return heading.stored;
  }

  public Schema schema() {
    return schema;
  }

  public @Nullable Column find(String column) {
    return index.find(column);
  }

  public Column column(String column) {
    return index.get(column, "column");
  }

  public @Nullable Statistics statistics() {
    return statistics;
  }

  public void setStatistics(Statistics gathered) {
    statistics = gathered;
  }

  /** Whether the other describes the same table in the same way. */
  boolean isLike(Table other) {
    return heading.equals(other.heading) && columns.equals(other.columns);
  }

  /** Whether this description was found right while the database gave that stamp. */
  boolean isConfirmedBy(Object stamp) {
    return stamps.contains(stamp);
  }

  void confirmBy(Object stamp) {
    if (stamps.size() >= MAX_STAMPS) {
      stamps.clear();
    }
    stamps.add(stamp);
  }
}
