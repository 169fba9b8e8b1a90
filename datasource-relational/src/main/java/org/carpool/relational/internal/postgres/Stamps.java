package org.carpool.relational.internal.postgres;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.carpool.relational.internal.catalog.Edition;
import org.carpool.relational.internal.catalog.Surveyor;
import org.carpool.relational.internal.catalog.Table;
import org.carpool.relational.internal.statement.Sql;

/** Tells cheaply whether a table may have changed since it was described. */
final class Stamps {
  private Stamps() {}

  /**
   * An expression for a prepared statement on the table, which costs it next to nothing. PostgreSQL
   * turns 'now' into a constant when it analyses a statement, and analyses it again after any
   * change to one of its tables. It does not for a new table of a like name, or a new label.
   */
  static String proof(Edition edition, Session session) {
    return "concat_ws('/', date_part('epoch', 'now'::timestamptz), "
        + outside(edition.table())
        + ", "
        + rivals(edition, session)
        + ")";
  }

  /** The versions of the catalogue's rows for the table. */
  static Surveyor.Stamp read(Connection connection, Session session, Edition edition)
      throws SQLException {
    Surveyor.Stamp[] stamp = new Surveyor.Stamp[1];
    session.inquire(connection, new Sql().add(query(edition, session)), row -> stamp[0] = of(row));
    return stamp[0];
  }

  static String query(Edition edition, Session session) {
    String table = find(edition.table().sql());
    return "SELECT concat_ws('/', "
        + outside(edition.table())
        + ", (SELECT xmin FROM pg_class WHERE oid = "
        + table
        + ")"
        + ", ARRAY(SELECT xmin FROM pg_attribute WHERE attnum > 0 AND attrelid = "
        + table
        + ")"
        + ", ARRAY(SELECT xmin FROM pg_constraint WHERE conrelid = "
        + table
        + ")), "
        + rivals(edition, session);
  }

  static Surveyor.Stamp of(ResultSet row) throws SQLException {
    return new Surveyor.Stamp(row.getString(1), row.getString(2));
  }

  /** Which table its names lead to, and the versions of its enumerations' labels. */
  private static String outside(Table table) {
    String types =
        table.columns().stream()
            .map(column -> column.type().order())
            .filter(PostgresTypes.Enumeration.class::isInstance)
            .map(order -> Long.toString(((PostgresTypes.Enumeration) requireNonNull(order)).oid()))
            .collect(Collectors.joining(", "));
    boolean visible = table.name().equals(table.heading().ownName());
    return find(visible ? Sql.quote(table.name()) : table.sql())
        + (types.isEmpty()
            ? ""
            : ", ARRAY(SELECT xmin FROM pg_enum WHERE enumtypid IN (" + types + "))");
  }

  private static String rivals(Edition edition, Session session) {
    StringJoiner found = new StringJoiner(", ", "concat_ws(',', ", ")").setEmptyValue("''");
    String schema = Sql.quote(edition.table().heading().schema());
    for (String rival : edition.rivals()) {
      // A character that the encoding lacks would fail the statement. The regular look covers
      // those.
      if (session.takesAnyName()
          || rival
              .chars()
              .allMatch(unit -> unit < 128 || edition.table().sql().indexOf(unit) >= 0)) {
        found.add(find(Sql.quote(rival))).add(find(schema + "." + Sql.quote(rival)));
      }
    }
    return found.toString();
  }

  private static String find(String name) {
    return "to_regclass(" + Session.literal(name) + ")::oid";
  }
}
