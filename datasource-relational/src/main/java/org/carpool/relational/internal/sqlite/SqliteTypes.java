package org.carpool.relational.internal.sqlite;

import java.nio.charset.StandardCharsets;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Locale;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.ColumnType;
import org.carpool.relational.internal.catalog.Condition;
import org.carpool.relational.internal.catalog.Domain;
import org.carpool.relational.internal.catalog.value.Codec;
import org.carpool.relational.internal.catalog.value.Spelling;
import org.jspecify.annotations.Nullable;

/**
 * SQLite stores any value in any column; a declared type only says what is converted on the way in.
 * So each value is read as what it is, and one of another family than its field's is an error.
 */
final class SqliteTypes {
  private SqliteTypes() {}

  /**
   * Describes a declared type, by SQLite's rules of affinity.
   *
   * @param text how far the table's collations agree with the engine
   */
  static ColumnType of(String declared, Agreement text, boolean isStored) {
    String name = declared.toUpperCase(Locale.ROOT);
    if (name.contains("INT")) {
      return ColumnType.of(new Numbers(false), Stored.EXACT);
    } else if (name.matches("(?s).*(CHAR|CLOB|TEXT).*")) {
      return ColumnType.of(new Domain.Text(text), Stored.TEXT);
    } else if (name.matches("(?s).*(BLOB|BINARY|BYTEA|[GU]UID).*")) {
      return ColumnType.of(new Domain.Text(Agreement.LOOSE_EQUALITY), Stored.TEXT_OR_BYTES);
    } else if (name.matches("(?s).*(REAL|FLOA|DOUB).*")) {
      // A view may compare whole numbers of another table, which it then hands over rounded.
      return ColumnType.of(
          new Domain.Doubted(new Numbers(true), isStored ? Agreement.ORDER : Agreement.NONE),
          Stored.REAL);
    } else if (name.matches("(?s).*(NUM|DEC|BOOL).*") && !name.contains("ENUM")) {
      return ColumnType.of(new Numbers(false), Stored.EXACT);
    }
    return ColumnType.of(Anything.INSTANCE, Stored.ANY);
  }

  /**
   * Whole numbers of 64 bits and doubles. True and false are 1 and 0.
   *
   * @param real whether all that is stored is a double
   */
  private record Numbers(boolean real) implements Domain {
    private static final Domain DOUBLES = new Floating(Agreement.ORDER, true, false);

    @Override
    public Type type() {
      return Type.DECIMAL;
    }

    @Override
    public Object canonical(Object value) {
      if (value instanceof Boolean truth) {
        return canonical(truth ? 1L : 0L);
      }
      Object number =
          value instanceof Long || value instanceof Double ? value : DOUBLES.canonical(value);
      if (real) {
        return DOUBLES.canonical(number);
      }
      Object exact =
          value instanceof Double || !Double.isFinite(((Number) number).doubleValue())
              ? number
              : Type.DECIMAL.convert(value);
      return exact instanceof Long ? exact : wholeIfItIs((Double) DOUBLES.canonical(number));
    }

    /** SQLite has no NaN, and would take it for null. */
    @Override
    public @Nullable Condition fit(Condition condition) {
      return Values.isUnknown(condition.value()) ? null : condition;
    }
  }

  /** A double that is a whole number of 64 bits, as that very number. */
  private static Object wholeIfItIs(double real) {
    return real == Math.rint(real) && real >= -0x1p63 && real < 0x1p63
        ? (Object) (long) real
        : (Object) real;
  }

  /** Values of any family, which only SQLite compares. */
  private enum Anything implements Domain {
    INSTANCE;

    @Override
    public Type type() {
      return Type.ANY;
    }

    @Override
    public Object canonical(Object value) {
      if (value instanceof Number || value instanceof Boolean) {
        return new Numbers(false).canonical(value);
      }
      return new Spelled(Spelling.BYTES, Agreement.NONE).canonical(value);
    }

    @Override
    public Agreement agreement(Object value) {
      return Agreement.NONE;
    }
  }

  /** Reads a value by what is stored. Text that is spelled like bytes can pass only as text. */
  private enum Stored implements Codec {
    EXACT,
    REAL,
    TEXT,
    TEXT_OR_BYTES,
    ANY;

    @Override
    public @Nullable Object read(ResultSet rows, int index) throws SQLException {
      Object value = Values.of(stored(rows, index));
      boolean numeric = this == EXACT || this == REAL;
      if (value != null && this != ANY && numeric != value instanceof Number) {
        throw new IllegalArgumentException(
            Values.print(value) + (numeric ? " is no number" : " is no text"));
      }
      return this == EXACT && value instanceof Double real ? wholeIfItIs(real) : value;
    }

    private @Nullable Object stored(ResultSet rows, int index) throws SQLException {
      Object value = rows.getObject(index);
      if (value instanceof byte[] bytes) {
        if (this == TEXT) {
          throw new IllegalArgumentException("it is a blob among text");
        }
        return Spelling.of(bytes);
      } else if (value instanceof String text) {
        if (this != TEXT && Spelling.BYTES.spells(text)) {
          throw new IllegalArgumentException(
              "the text " + Values.print(text) + " would pass for a blob");
        } else if (text.indexOf('\uFFFD') >= 0
            && !Arrays.equals(rows.getBytes(index), text.getBytes(StandardCharsets.UTF_8))) {
          throw new IllegalArgumentException("it is text that is not UTF-8");
        }
      }
      return value;
    }

    @Override
    public void bind(PreparedStatement statement, int index, Object value) throws SQLException {
      boolean isBlob = this != TEXT && value instanceof String text && Spelling.BYTES.spells(text);
      statement.setObject(index, isBlob ? Spelling.bytes((String) value) : value);
    }
  }
}
