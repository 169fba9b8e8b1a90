package org.carpool.relational.internal.derby;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Types;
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
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.Sampler;
import org.carpool.relational.internal.catalog.Statistics;
import org.carpool.relational.internal.catalog.value.Codec;
import org.carpool.relational.internal.catalog.value.JdbcCodec;
import org.carpool.relational.internal.load.Upload;
import org.carpool.relational.internal.statement.Sql;

/** Fills a new Derby table from a file, and learns on the way how its columns compare. */
final class DerbyLoad {
  private static final int MAX_VARCHAR = 32_672;
  private static final int MAX_DECIMAL_DIGITS = 31;
  private static final int MAX_COLUMNS = 1012;

  private final Upload upload;
  private final List<org.carpool.tabular.Column> columns;
  private final List<Storage> storages;
  private final Agreement[] agreements;
  private final Sampler sampler;
  private final Set<Integer> rounded = new TreeSet<>();

  private record Storage(String definition, Codec codec, int jdbcType) {}

  DerbyLoad(Upload upload) {
    this.upload = upload;
    columns = upload.file().columns();
    if (columns.size() > MAX_COLUMNS) {
      throw CarpoolException.badArgument(
          "the table %s has %d columns, and Derby takes at most %d"
              .formatted(Values.print(upload.name()), columns.size(), MAX_COLUMNS));
    }
    storages = columns.stream().map(DerbyLoad::storage).toList();
    agreements =
        columns.stream()
            .map(column -> column.maxLength() > MAX_VARCHAR ? Agreement.NONE : Agreement.ORDER)
            .toArray(Agreement[]::new);
    sampler = new Sampler(columns.size());
  }

  private static int precision(org.carpool.tabular.Column column) {
    return column.type() == Type.ANY ? 0 : Math.max(1, column.integerDigits() + column.scale());
  }

  private static Storage storage(org.carpool.tabular.Column column) {
    return switch (column.type()) {
      case BOOLEAN -> new Storage("BOOLEAN", JdbcCodec.BOOLEAN, Types.BOOLEAN);
      case INTEGER -> new Storage("BIGINT", JdbcCodec.LONG, Types.BIGINT);
      case DECIMAL ->
          precision(column) <= MAX_DECIMAL_DIGITS
              ? new Storage(
                  "DECIMAL(" + precision(column) + ", " + column.scale() + ")",
                  DerbyCodec.TRIMMED,
                  Types.DECIMAL)
              : new Storage("DOUBLE", JdbcCodec.DOUBLE, Types.DOUBLE);
      case DATE -> new Storage("DATE", DerbyCodec.CALENDAR_DATE, Types.DATE);
      case TIMESTAMP ->
          new Storage(
              "TIMESTAMP",
              column.zoned() ? DerbyCodec.CALENDAR_INSTANT : DerbyCodec.CALENDAR_TIMESTAMP,
              Types.TIMESTAMP);
      default ->
          new Storage(
              column.maxLength() > MAX_VARCHAR
                  ? "CLOB"
                  : "VARCHAR(" + Math.max(1, column.maxLength()) + ")",
              JdbcCodec.TEXT,
              Types.VARCHAR);
    };
  }

  /** Commits each step, so that no lock on Derby's dictionary is held while others compile. */
  LoadedTable run(Connection connection, String physical) throws SQLException, IOException {
    String definitions =
        IntStream.range(0, columns.size())
            .mapToObj(i -> LoadedTable.columnName(i) + " " + storages.get(i).definition)
            .collect(Collectors.joining(", "));
    Sql.execute(connection, "CREATE TABLE " + physical + " (" + definitions + ")");
    connection.commit();
    Sql.execute(connection, "LOCK TABLE " + physical + " IN EXCLUSIVE MODE");
    // Derby passes a batch's dates through the JVM's zone, which skips an hour each spring.
    boolean batched =
        columns.stream().noneMatch(column -> column.type().family() == Type.TIMESTAMP);
    List<Upload.Target> targets =
        storages.stream()
            .map(storage -> new Upload.Target(storage.codec, storage.jdbcType))
            .toList();
    upload.insert(connection, physical, targets, batched, this::observe);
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
        storages.get(position).codec,
        precision(column),
        column.scale(),
        agreements[position]);
  }

  private void observe(Row row) {
    sampler.add(row);
    for (int i = 0; i < agreements.length; i++) {
      if (row.get(i) instanceof String text) {
        agreements[i] = agreements[i].atMost(PaddedText.agreementOn(text));
      } else if (storages.get(i).codec == JdbcCodec.DOUBLE
          && row.get(i) instanceof Number number
          && Values.compare(number.doubleValue(), number) != 0) {
        rounded.add(i);
      }
    }
  }
}
