package org.carpool.itests.benchmark;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.jdbc.JdbcSchema;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Linq4j;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.ScannableTable;
import org.apache.calcite.schema.SchemaPlus;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.itests.benchmark.Question.Field;

/**
 * Calcite over its JDBC adapter and the map as a table in memory. Each request is one prepared
 * query, planned during the warm-up.
 */
final class CalciteBaseline implements Contender, AutoCloseable {
  private final Site site;
  private final HikariDataSource database = new HikariDataSource();
  private final Sessions sessions;
  private final List<Select> selects;
  private final String x;
  private final String y;

  CalciteBaseline(Site site, List<Question> questions, String planning) throws Exception {
    this.site = site;
    x = site.dataset.spatial().values().get("x");
    y = site.dataset.spatial().values().get("y");
    site.configure(database, planning);
    Arguments circle =
        questions.stream().map(one -> one.circle).filter(Objects::nonNull).findAny().orElse(null);
    Points points = circle == null ? null : new Points(site.circle(circle.get(0), 0, 0, 1e12));
    sessions =
        new Sessions(
            () -> {
              Connection connection = DriverManager.getConnection("jdbc:calcite:lex=JAVA");
              SchemaPlus root = connection.unwrap(CalciteConnection.class).getRootSchema();
              String schema = site.isDerby() ? "APP" : "public";
              root.add("db", JdbcSchema.create(root, "db", database, null, schema));
              if (points != null) {
                root.add("points", points);
              }
              return new Session(connection, true);
            });
    selects = questions.stream().map(this::select).toList();
  }

  /** For a timestamp, the JDBC adapter writes a cast that Derby cannot parse. */
  static boolean canRun(Site site, Question question) {
    return !site.isDerby()
        || question.tests.stream().noneMatch(test -> test.value() instanceof LocalDateTime);
  }

  private Select select(Question question) {
    Function<Field, String> name = field -> field.variable() + ".`" + field.name() + "`";
    StringJoiner from = new StringJoiner(", ");
    question.tables.forEach((variable, table) -> from.add("db.`" + table + "` " + variable));
    StringJoiner where = new StringJoiner(" AND ");
    List<Object> values = new ArrayList<>();
    for (Question.Test test : question.tests) {
      // The JDBC adapter would send a timestamp parameter as a number.
      boolean time = test.value() instanceof LocalDateTime;
      String mark = time ? "CAST(CAST(? AS VARCHAR(30)) AS TIMESTAMP)" : "?";
      where.add(name.apply(test.field()) + " " + test.operator() + " " + mark);
      values.add(time ? Values.text(test.value()).replace('T', ' ') : test.value());
    }
    Stream.concat(question.joins.stream(), Stream.ofNullable(question.link))
        .forEach(join -> where.add(name.apply(join.left()) + " = " + name.apply(join.right())));
    if (question.circle != null) {
      String point = question.link.right().variable();
      from.add("points " + point);
      String square = "(%1$s.`%2$s` - CAST(? AS DOUBLE)) * (%1$s.`%2$s` - CAST(? AS DOUBLE))";
      where.add(
          square.formatted(point, x)
              + " + "
              + square.formatted(point, y)
              + " <= CAST(? AS DOUBLE)");
      IntStream.of(1, 1, 2, 2).forEach(at -> values.add(question.circle.number(at).doubleValue()));
      values.add(Math.pow(question.circle.number(3).doubleValue(), 2));
    }
    String list = question.head.stream().map(name).collect(Collectors.joining(", "));
    return new Select(
        "SELECT " + list + " FROM " + from + " WHERE " + where,
        values,
        question.head.stream().map(question::type).toList());
  }

  @Override
  public List<List<List<Object>>> run() {
    return sessions.map(
        selects,
        (session, select) ->
            session.rows(select).stream()
                .map(Arrays::asList)
                .collect(Collectors.toCollection(ArrayList::new)));
  }

  @Override
  public void close() throws SQLException {
    sessions.close();
    database.close();
  }

  /** All points of the map, with numbers as doubles and the other fields as text. */
  private final class Points extends AbstractTable implements ScannableTable {
    private final Schema schema;
    private final List<Object[]> rows = new ArrayList<>();

    Points(Arguments everywhere) {
      schema = site.schema(everywhere);
      for (Row point : site.points(everywhere)) {
        rows.add(
            IntStream.range(0, schema.size())
                .mapToObj(point::get)
                .map(
                    value -> value instanceof Number number ? (Object) number.doubleValue() : value)
                .toArray());
      }
    }

    @Override
    public RelDataType getRowType(RelDataTypeFactory types) {
      RelDataTypeFactory.Builder row = types.builder();
      for (int i = 0; i < schema.size(); i++) {
        boolean number = schema.type(i).family() == Type.DECIMAL;
        row.add(schema.names().get(i), number ? SqlTypeName.DOUBLE : SqlTypeName.VARCHAR)
            .nullable(true);
      }
      return row.build();
    }

    @Override
    public Enumerable<Object[]> scan(DataContext context) {
      return Linq4j.asEnumerable(rows);
    }
  }
}
