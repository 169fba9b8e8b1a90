package org.carpool.relational;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.Type;
import org.carpool.api.Values;

/** Fills a new Derby table from a file, and learns on the way how its columns compare. */
final class DerbyLoad {
  private static final int MAX_VARCHAR = 32_672;
  private static final int MAX_DECIMAL_DIGITS = 31;
  private static final int MAX_COLUMNS = 1012;

  private final Upload upload;
  private final List<org.carpool.tabular.Column> columns;
  private final List<Codec> codecs;
  private final Agreement[] agreements;
  private final Sampler sampler;
  private final Set<Integer> rounded = new TreeSet<>();

  DerbyLoad(Upload upload) {
    this.upload = upload;
    columns = upload.file().columns();
    if (columns.size() > MAX_COLUMNS) {
      throw CarpoolException.badArgument(
          "the table %s has %d columns, and Derby takes at most %d"
              .formatted(Values.print(upload.name()), columns.size(), MAX_COLUMNS));
    }
    codecs = columns.stream().map(DerbyLoad::codec).toList();
    agreements =
        columns.stream()
            .map(column -> column.maxLength() > MAX_VARCHAR ? Agreement.NONE : Agreement.ORDER)
            .toArray(Agreement[]::new);
    sampler = new Sampler(columns.size());
  }

  private static int precision(org.carpool.tabular.Column column) {
    return column.type() == Type.ANY ? 0 : Math.max(1, column.integerDigits() + column.scale());
  }

  private static Codec codec(org.carpool.tabular.Column column) {
    return switch (column.type()) {
      case BOOLEAN -> Codec.BOOLEAN;
      case INTEGER -> Codec.LONG;
      case DECIMAL -> precision(column) <= MAX_DECIMAL_DIGITS ? Codec.TRIMMED : Codec.DOUBLE;
      case DATE -> Codec.CALENDAR_DATE;
      case TIMESTAMP -> column.zoned() ? Codec.CALENDAR_INSTANT : Codec.CALENDAR_TIMESTAMP;
      default -> Codec.TEXT;
    };
  }

  private static String definition(org.carpool.tabular.Column column) {
    return switch (codec(column)) {
      case BOOLEAN -> "BOOLEAN";
      case LONG -> "BIGINT";
      case TRIMMED -> "DECIMAL(" + precision(column) + ", " + column.scale() + ")";
      case DOUBLE -> "DOUBLE";
      case CALENDAR_DATE -> "DATE";
      case CALENDAR_TIMESTAMP, CALENDAR_INSTANT -> "TIMESTAMP";
      default ->
          column.maxLength() > MAX_VARCHAR
              ? "CLOB"
              : "VARCHAR(" + Math.max(1, column.maxLength()) + ")";
    };
  }

  /** Commits each step, so that no lock on Derby's dictionary is held while others compile. */
  LoadedTable run(Connection connection, String physical) throws SQLException, IOException {
    String definitions =
        IntStream.range(0, columns.size())
            .mapToObj(i -> LoadedTable.columnName(i) + " " + definition(columns.get(i)))
            .collect(Collectors.joining(", "));
    Sql.execute(connection, "CREATE TABLE " + physical + " (" + definitions + ")");
    connection.commit();
    Sql.execute(connection, "LOCK TABLE " + physical + " IN EXCLUSIVE MODE");
    upload.insert(connection, physical, codecs, this::observe);
    connection.commit();
    Map<String, String> indexes = new HashMap<>();
    for (int position : upload.indexed()) {
      String column = LoadedTable.columnName(position);
      String index = physical + "_" + column;
      Sql.execute(connection, "CREATE INDEX " + index + " ON " + physical + " (" + column + ")");
      connection.commit();
      indexes.put(columns.get(position).name(), index);
    }
    for (int position : rounded) {
      upload
          .progress()
          .accept(
              "%s.%s needs more than Derby's %d digits, so it was rounded to floating point. To keep it as typed, name it in text.columns"
                  .formatted(upload.name(), columns.get(position).name(), MAX_DECIMAL_DIGITS));
    }
    List<LoadedTable.Field> fields =
        IntStream.range(0, columns.size()).mapToObj(this::field).toList();
    Statistics statistics = sampler.statistics((double) sampler.seen(), indexes);
    return new LoadedTable(upload.name(), physical, upload.remark(), fields, statistics);
  }

  private LoadedTable.Field field(int position) {
    org.carpool.tabular.Column column = columns.get(position);
    return new LoadedTable.Field(
        column.name(),
        codecs.get(position),
        precision(column),
        column.scale(),
        agreements[position]);
  }

  private void observe(Row row) {
    sampler.add(row);
    for (int i = 0; i < agreements.length; i++) {
      if (row.get(i) instanceof String text) {
        agreements[i] = agreements[i].atMost(Domain.Text.whenPadded(text));
      } else if (codecs.get(i) == Codec.DOUBLE
          && row.get(i) instanceof Number number
          && Values.compare(number.doubleValue(), number) != 0) {
        rounded.add(i);
      }
    }
  }
}
