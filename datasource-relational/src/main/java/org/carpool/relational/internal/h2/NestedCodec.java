package org.carpool.relational.internal.h2;

import java.sql.Array;
import java.sql.Blob;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.carpool.relational.internal.catalog.value.Codec;
import org.carpool.relational.internal.catalog.value.JdbcCodec;
import org.carpool.relational.internal.catalog.value.Spelling;
import org.jspecify.annotations.Nullable;

/**
 * Reads arrays and rows as H2 prints them, but with quotes where it would print two of them alike:
 * {@code ['a, b']} is not {@code [a, b]}.
 */
enum NestedCodec implements Codec {
  INSTANCE;

  private static final Pattern AMBIGUOUS = Pattern.compile("(?s)|null|.*[,'\\[\\]()].*");

  @Override
  public @Nullable Object read(ResultSet rows, int index) throws SQLException {
    Object value = rows.getObject(index);
    return value == null ? null : printed(rows, index);
  }

  private static String printed(ResultSet rows, int index) throws SQLException {
    Object value = rows.getObject(index);
    if (value instanceof Array array) {
      StringJoiner elements = new StringJoiner(", ", "[", "]");
      try (ResultSet each = array.getResultSet()) {
        while (each.next()) {
          elements.add(printed(each, 2));
        }
      }
      return elements.toString();
    } else if (value instanceof ResultSet row && row.next()) {
      StringJoiner fields = new StringJoiner(", ", "ROW (", ")");
      for (int i = 1; i <= row.getMetaData().getColumnCount(); i++) {
        fields.add(printed(row, i));
      }
      return fields.toString();
    } else if (value == null) {
      return "null";
    }
    String text =
        value instanceof byte[] || value instanceof Blob
            ? Spelling.of(rows.getBytes(index))
            : rows.getString(index);
    return AMBIGUOUS.matcher(text).matches() ? "'" + text.replace("'", "''") + "'" : text;
  }

  @Override
  public void bind(PreparedStatement statement, int index, Object value) throws SQLException {
    JdbcCodec.TEXT.bind(statement, index, value);
  }
}
