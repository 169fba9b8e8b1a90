package org.carpool.itests.databases;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.carpool.relational.fixture.Vendor;

/**
 * A type with extreme values. A line of {@code databases/NAME.txt} has its kind, its declaration, a
 * bar, and its values as a JSON array or as the name of one.
 *
 * @param values as a request spells them; or "=" and an expression, and then " reads " and what
 *     Carpool reads if the database prints it otherwise
 */
record Specimen(Kind kind, String declaration, List<Object> values) {
  /** What Carpool is to make of a type. */
  enum Kind {
    NUMBER(
        "[-1e30, -1, 0, 0.1, 2.5, 70, 210.5, 32768, 3000000000, 9007199254740993, 9223372036854775808, 1e30]"),
    /** A constant is rounded to such a number, so only those that need no rounding are tried. */
    FLOAT("[-1, 0, 2.5, 3000000000]"),
    BOOLEAN("[]"),
    MOMENT("[\"2021-03-14T02:30:00\", \"2021-10-31T01:00:00\", \"1582-10-10T00:00:00\"]"),
    /** It orders by code point in a request, and by its collation in a call. */
    TEXT("[\"A  \", \"ä\", \"ß\", \"ss\", \"😁\", \"longer than any of the columns is\"]"),
    BYTES("[\"\\\\x\", \"\\\\x80\", \"\\\\x8020\"]"),
    /** It travels as text, and has the database's order. */
    ORDERED("[]"),
    /** It travels as text, and a request cannot order it. */
    OPAQUE("[]"),
    /** A type that is listed, but that no column can have, or no value be written for. */
    NONE("[]");

    private final String constants;

    Kind(String constants) {
      this.constants = constants;
    }
  }

  static List<Specimen> of(Vendor vendor) throws IOException {
    String name =
        vendor.isPostgres()
            ? "postgres"
            : vendor.isMariaDb() ? "mariadb" : vendor.name().toLowerCase(Locale.ROOT);
    Map<String, String> arrays = new HashMap<>();
    List<Specimen> specimens = new ArrayList<>();
    for (String line : Stream.concat(lines("common"), lines(name)).toList()) {
      String[] parts = line.split(" +\\| +", 2);
      String[] words = parts[0].split(" +", 2);
      if (words.length == 1) {
        arrays.put(words[0], parts[1]);
      } else {
        specimens.add(
            new Specimen(
                Kind.valueOf(words[0]),
                words[1],
                parse(parts.length == 1 ? "[]" : arrays.getOrDefault(parts[1], parts[1]))));
      }
    }
    return specimens;
  }

  private static Stream<String> lines(String name) throws IOException {
    try (InputStream in = Specimen.class.getResourceAsStream("/databases/" + name + ".txt")) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"));
    }
  }

  private static List<Object> parse(String array) {
    return JsonParser.parseString(array).getAsJsonArray().asList().stream()
        .map(DatabaseAgent::value)
        .toList();
  }

  /** Values beside its own that it is compared with. */
  List<Object> constants() {
    return parse(kind.constants);
  }

  /** Whether it is of a type that the database lists under some name. */
  boolean isOf(String listed) {
    String plain =
        declaration.toLowerCase(Locale.ROOT).replaceAll("\\(.*?\\)|\"", "").replaceAll(" +", " ");
    String name = listed.toLowerCase(Locale.ROOT).replace("()", "").replaceAll(" +", " ");
    return (" " + plain + " ").contains(" " + name + " ");
  }

  /** A value as the database's own language spells it. See {@link #values}. */
  String literal(Object value, Vendor vendor) {
    if (!(value instanceof String text)) {
      boolean asDouble =
          kind == Kind.FLOAT && !vendor.isPostgres() && !declaration.matches("(?i)real|float");
      return value instanceof BigDecimal number
          ? "("
              + (asDouble || Math.abs(number.scale()) > 99
                  ? number.unscaledValue() + "e" + -number.scale()
                  : number.toPlainString())
              + ")"
          : value.toString();
    } else if (text.startsWith("=")) {
      return text.substring(1).replaceFirst(" reads .*", "");
    }
    return switch (kind) {
      case BYTES ->
          declaration.equals("BLOB")
              ? "CAST(" + vendor.bytes(text.substring(2)) + " AS BLOB)"
              : vendor.bytes(text.substring(2));
      case MOMENT -> moment(text, vendor);
      case NUMBER, FLOAT ->
          vendor == Vendor.SQLITE
              ? text.replace("Infinity", "9e999")
              : "CAST('" + text + "' AS " + declaration + ")";
      default -> "'" + text.replace("'", "''") + "'";
    };
  }

  private String moment(String text, Vendor vendor) {
    boolean zoned = declaration.matches("(?i).*(tz|with time zone)");
    String spelled =
        text.replace('T', ' ').replace("Z", "").replace("+", "")
            + (zoned && text.contains(":") ? "+00:00" : "");
    if (vendor.isPostgres() && text.matches("(-\\d|0000).*")) {
      spelled = spelled.startsWith("-") ? spelled : "-" + spelled;
      spelled =
          String.format(
              Locale.ROOT,
              "%04d%s BC",
              1 + Integer.parseInt(spelled.substring(1, 5)),
              spelled.substring(5));
    }
    String type = zoned ? "TIMESTAMP WITH TIME ZONE" : text.contains(":") ? "TIMESTAMP" : "DATE";
    if (vendor == Vendor.DERBY) {
      return type + "('" + spelled + "')";
    }
    boolean typed =
        vendor == Vendor.H2
            || vendor == Vendor.HSQLDB
            || (declaration.equalsIgnoreCase("date") && text.contains(":"));
    return (typed ? type.replace(vendor == Vendor.HSQLDB ? " WITH TIME ZONE" : "?", "") : "")
        + "'"
        + spelled
        + "'";
  }
}
