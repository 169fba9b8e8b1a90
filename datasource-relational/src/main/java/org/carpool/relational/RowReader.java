package org.carpool.relational;

import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.List;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.jspecify.annotations.Nullable;

/** Turns a result's columns into rows of a table's schema. */
final class RowReader {
  /** The SQLSTATE for a result that does not fit the catalogue: "datatype mismatch". */
  private static final String ALTERED = "42804";

  private final Cells cells = new Cells();
  private final Schema schema;
  private final Column[] columns;
  private final @Nullable Object[] values;

  /** Reads the given columns, which are the first of the result. */
  RowReader(Table table, List<Column> columns) {
    this.schema = table.schema();
    this.columns = columns.toArray(new Column[0]);
    this.values = new Object[schema.size()];
  }

  /** Throws if a column's type has changed, since JDBC would convert its values in silence. */
  void checkTypes(ResultSet rows) throws SQLException {
    ResultSetMetaData result = rows.getMetaData();
    for (int i = 0; i < columns.length; i++) {
      if (!columns[i].codec().reads(result.getColumnType(i + 1))) {
        throw altered(columns[i]);
      }
    }
  }

  static SQLException altered(Column column) {
    return new SQLException("the column " + column.sql() + " has another type", ALTERED);
  }

  Row read(ResultSet rows) throws SQLException {
    for (int i = 0; i < columns.length; i++) {
      values[columns[i].position()] = cells.read(rows, i + 1, columns[i].codec());
    }
    return Row.of(schema, values);
  }
}
