package org.carpool.relational.internal.postgres;

import java.sql.Array;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.List;
import org.carpool.api.TextOrder;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.Table;
import org.carpool.relational.internal.catalog.value.Orders;
import org.carpool.relational.internal.statement.Sql;
import org.jspecify.annotations.Nullable;

/** Reads PostgreSQL's own description of its tables, with one statement that locks none of them. */
final class PostgresCatalog {
  private static final String COLUMNS =
      """
      WITH RECURSIVE domains (oid, base) AS (
        SELECT oid, typbasetype FROM pg_type WHERE typtype = 'd'
        UNION ALL SELECT d.oid, t.typbasetype FROM domains d JOIN pg_type t ON t.oid = d.base AND t.typtype = 'd')
      SELECT n.nspname, c.relname, pg_table_is_visible(c.oid) AS visible,
        c.relkind IN ('r', 'm', 'p') AS stored, coalesce(remark.description, '') AS remark,
        a.attname, t.oid AS type_oid, format_type(t.oid, NULL) AS shown,
        CASE WHEN t.typtype = 'e' THEN 'enum'
          WHEN t.typnamespace = 'pg_catalog'::regnamespace OR t.typname = 'citext'
          THEN t.typname::text ELSE '' END AS type,
        CASE WHEN t.typtype <> 'c' AND t.typname NOT LIKE 'reg%' AND has_schema_privilege(t.typnamespace, 'USAGE')
          THEN format_type(t.oid, -1) ELSE '' END AS cast,
        CASE WHEN current_setting('server_encoding') NOT IN ('UTF8', 'SQL_ASCII')
            OR NOT coalesce(l.collisdeterministic, false) THEN 'LOOSE_EQUALITY'
          WHEN CASE WHEN l.collprovider = 'd' THEN (
              SELECT d.datcollate IN ('C', 'POSIX')
                AND coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') = 'c'
              FROM pg_database d WHERE d.datname = current_database())
            ELSE l.collprovider = 'c' AND l.collcollate IN ('C', 'POSIX') END THEN 'ORDER'
          ELSE 'EQUALITY' END AS agreement,
        CASE WHEN c.relchecks > 0 AND c.relkind <> 'f' THEN ARRAY(
          SELECT k.conbin::text FROM pg_constraint k
          WHERE k.conrelid = c.oid AND k.contype = 'c' AND k.convalidated AND NOT k.connoinherit
            AND k.conkey = ARRAY[a.attnum]) END AS checks,
        CASE WHEN t.typtype = 'e' THEN ARRAY(
          SELECT e.enumlabel::text FROM pg_enum e WHERE e.enumtypid = t.oid ORDER BY e.enumsortorder) END AS labels,
        CASE WHEN t.typname = 'money' THEN 0::money::text END AS no_money
      FROM pg_class c
      JOIN pg_namespace n ON n.oid = c.relnamespace
      JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
      LEFT JOIN (SELECT d.* FROM domains d JOIN pg_type b ON b.oid = d.base AND b.typtype <> 'd') d ON d.oid = a.atttypid
      JOIN pg_type t ON t.oid = coalesce(d.base, a.atttypid)
      LEFT JOIN pg_collation l ON l.oid = a.attcollation
      LEFT JOIN pg_description remark
        ON remark.objoid = c.oid AND remark.classoid = 'pg_class'::regclass AND remark.objsubid = 0
      WHERE c.relkind IN ('r', 'm', 'p', 'v', 'f') AND c.relpersistence <> 't'
        AND n.nspname NOT IN ('pg_catalog', 'information_schema')
        AND has_schema_privilege(n.oid, 'USAGE') AND has_column_privilege(c.oid, a.attnum, 'SELECT')""";

  private PostgresCatalog() {}

  /** A table outside the search path is named {@code schema.table}. */
  static List<Table> describe(Connection connection, Session session, @Nullable Table only)
      throws SQLException {
    Sql sql = new Sql().add(COLUMNS);
    if (only != null) {
      sql.add(" AND c.relname = ")
          .add(
              (statement, index) ->
                  statement.setObject(index, only.heading().ownName(), Types.OTHER));
    }
    Table.Listing listing = new Table.Listing();
    session.inquire(
        connection,
        sql.add(" ORDER BY c.oid, a.attnum"),
        row -> {
          String schema = row.getString("nspname");
          String name = row.getString("relname");
          Table.Heading heading =
              new Table.Heading(
                  row.getBoolean("visible") ? name : schema + "." + name,
                  schema,
                  name,
                  Sql.quote(schema) + "." + Sql.quote(name),
                  row.getString("remark"),
                  row.getBoolean("stored"));
          String column = row.getString("attname");
          listing.add(heading, column, Sql.quote(column), PostgresTypes.of(declared(row)));
        });
    return listing.tables();
  }

  private static PostgresTypes.Declared declared(ResultSet row) throws SQLException {
    String type = row.getString("type");
    String shown = row.getString("shown");
    TextOrder order =
        switch (type) {
          case "enum" ->
              new PostgresTypes.Enumeration(
                  row.getLong("type_oid"), new Orders.Labels(shown, texts(row.getArray("labels"))));
          case "money" -> new PostgresTypes.Money(row.getString("no_money"));
          default -> null;
        };
    return new PostgresTypes.Declared(
        type,
        shown,
        row.getString("cast"),
        Agreement.valueOf(row.getString("agreement")),
        texts(row.getArray("checks")),
        order);
  }

  private static List<String> texts(@Nullable Array array) throws SQLException {
    return array == null ? List.of() : List.of((String[]) array.getArray());
  }
}
