package org.carpool.relational.internal.postgres;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.carpool.relational.internal.catalog.Table;
import org.carpool.relational.internal.connection.Extensions;
import org.carpool.relational.internal.statement.Sql;

/**
 * What has to go before a statement, in its transaction, so that it means what it means in psql.
 * Each preamble is empty or one statement with its semicolon, and sets nothing for longer than the
 * transaction.
 *
 * @param pooled whether each transaction may get another backend, with whatever others have set
 * @param forTables the preamble for a table, whose values only have to be printed exactly
 * @param forViews that for a view, which may itself turn a date or a number into text
 * @param streamsViews false if that sets a style of dates, which the driver must not get to see
 * @param takesAnyName false if the database's encoding lacks some characters
 */
record Session(
    boolean pooled, String forTables, String forViews, boolean streamsViews, boolean takesAnyName) {
  /** The settings that can change an answer, apart from those that are named below. */
  private static final List<String> RESET =
      List.of(
          "role",
          "TimeZone",
          "timezone_abbreviations",
          "IntervalStyle",
          "bytea_output",
          "lc_monetary",
          "lc_numeric",
          "lc_time",
          "default_text_search_config",
          "xmlbinary",
          "xmloption",
          "row_security",
          "array_nulls",
          "transform_null_equals",
          "gin_fuzzy_search_limit",
          "idle_in_transaction_session_timeout",
          "quote_all_identifiers",
          "statement_timeout",
          "lock_timeout");

  /**
   * What the role gets if nobody sets anything.
   *
   * @param floatDigits its {@code extra_float_digits}; floats are printed exactly if that is
   *     positive
   * @param ownSettings the names of an application's settings that it has, such as {@code
   *     app.tenant}
   */
  record Defaults(String dateStyle, int floatDigits, boolean isUnicode, List<String> ownSettings) {
    /** Whether a setting is put back behind a pooler. */
    boolean includes(String name) {
      return Stream.of(
              RESET, ownSettings, List.of("search_path", "DateStyle", "extra_float_digits"))
          .flatMap(List::stream)
          .anyMatch(name::equalsIgnoreCase);
    }
  }

  /** The style of dates that the driver takes, with another's order of day and month. */
  static String iso(String dateStyle) {
    return dateStyle.replaceFirst("^\\w+", "ISO");
  }

  /** For a backend of the connection's own, on which {@link #setUp} has run. */
  static Session direct(Defaults defaults) {
    boolean usual = defaults.dateStyle.startsWith("ISO") && defaults.floatDigits > 0;
    return new Session(
        false,
        "",
        usual ? "" : preamble(printing(defaults.dateStyle, defaults.floatDigits)),
        defaults.dateStyle.startsWith("ISO"),
        defaults.isUnicode);
  }

  /**
   * The planner overrates a batch of ranges, and would compile it for longer than it runs. And
   * until a backend has freed one large block, glibc gives its memory back after each bitmap scan.
   */
  static String setUp(Defaults defaults) {
    return "SELECT octet_length(repeat(repeat('x', 1000), 4000)); SET jit = off; SET DateStyle = "
        + literal(iso(defaults.dateStyle))
        + "; SET extra_float_digits = "
        + Math.max(1, defaults.floatDigits);
  }

  /**
   * For backends that a pooler hands out.
   *
   * @param own the {@link RoleSettings}
   * @param kept tells the settings that the URL states, which a pooler keeps up itself
   */
  static Session pooled(Defaults defaults, Map<String, String> own, Predicate<String> kept) {
    List<String> common = new ArrayList<>(List.of("set_config('jit', 'off', true)"));
    Stream.concat(RESET.stream(), defaults.ownSettings.stream())
        .filter(kept.negate())
        .forEach(name -> common.add(putBack(name, own)));
    if (!kept.test("search_path")) {
      // At the end of the path, a temporary table that was left behind hides nothing.
      common.add(
          "set_config('search_path', concat_ws(', ', nullif("
              + putBack("search_path", own)
              + ", ''), 'pg_temp'), true)");
    }
    String reset = String.join(", ", common) + ", ";
    String dateStyle = own.getOrDefault("datestyle", defaults.dateStyle);
    String digits = own.get("extra_float_digits");
    return new Session(
        true,
        preamble(reset + printing(iso(dateStyle), 1)),
        preamble(
            reset
                + printing(
                    dateStyle, digits == null ? defaults.floatDigits : Integer.parseInt(digits))),
        dateStyle.startsWith("ISO"),
        defaults.isUnicode);
  }

  /** Sets the role's own value, or else the one that the backend began with. */
  private static String putBack(String name, Map<String, String> own) {
    String value = own.get(name.toLowerCase(Locale.ROOT));
    return "set_config("
        + literal(name)
        + ", "
        + (value == null ? "NULL" : literal(value))
        + ", true)";
  }

  private static String printing(String dateStyle, int floatDigits) {
    return "set_config('DateStyle', "
        + literal(dateStyle)
        + ", true), set_config('extra_float_digits', '"
        + floatDigits
        + "', true)";
  }

  private static String preamble(String calls) {
    return "SELECT " + calls + "; ";
  }

  /** Text as a constant, whatever the server makes of a backslash in a plain one. */
  static String literal(String text) {
    return "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'";
  }

  String preambleFor(Table table) {
    return table.isStored() ? forTables : forViews;
  }

  /**
   * Prepares a statement with its preambles. Between the parts of a named statement the driver may
   * end the transaction, and with it what they have set. So one with a preamble gets no name.
   */
  static PreparedStatement prepare(Connection connection, String preambles, String text, int type)
      throws SQLException {
    PreparedStatement statement =
        connection.prepareStatement(preambles + text, type, ResultSet.CONCUR_READ_ONLY);
    try {
      if (!preambles.isEmpty()) {
        Extensions.call(statement, "setPrepareThreshold", 0);
      }
      return statement;
    } catch (SQLException e) {
      statement.close();
      throw e;
    }
  }

  /**
   * Executes statements that go together in one transaction, and returns the result of the last.
   */
  static ResultSet last(PreparedStatement statement, int before) throws SQLException {
    statement.execute();
    for (int i = 0; i < before; i++) {
      statement.getMoreResults();
    }
    return statement.getResultSet();
  }

  /**
   * Runs one of the catalogue's own queries. The server gives it up if it waits for a lock or takes
   * long, so that no backend stays blocked after the agent has lost patience.
   */
  void inquire(Connection connection, Sql query, Sql.Visitor visitor) throws SQLException {
    // A load has begun its transaction already, and keeps its own limits.
    List<String> before =
        connection.getAutoCommit()
            ? Stream.of(
                    forTables,
                    preamble(
                        "set_config('lock_timeout', '1s', true), set_config('statement_timeout', '30s', true)"))
                .filter(statement -> !statement.isEmpty())
                .toList()
            : List.of();
    try (PreparedStatement statement =
        prepare(
            connection, String.join("", before), query.toString(), ResultSet.TYPE_FORWARD_ONLY)) {
      query.bind(statement);
      try (ResultSet rows = last(statement, before.size())) {
        while (rows.next()) {
          visitor.visit(rows);
        }
      }
    }
  }
}
