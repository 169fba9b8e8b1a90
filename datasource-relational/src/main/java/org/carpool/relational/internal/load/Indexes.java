package org.carpool.relational.internal.load;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Names;
import org.carpool.api.Schema;
import org.carpool.api.Values;

/** The key {@code index}: a list of {@code table.column}, where either may hold a dot. */
public record Indexes(List<String> items) {
  /** The names that the items give to a table's columns. */
  List<String> columnsOf(String table) {
    return items.stream()
        .filter(item -> item.regionMatches(true, 0, table + ".", 0, table.length() + 1))
        .map(item -> item.substring(table.length() + 1))
        .sorted()
        .distinct()
        .toList();
  }

  /** The positions of a table's indexed columns. */
  public Set<Integer> positions(String table, Schema schema) {
    Set<Integer> positions = new TreeSet<>();
    for (String column : columnsOf(table)) {
      try {
        String name = Names.resolve(column, schema.names(), "column", ErrorCode.BAD_ARGUMENT);
        positions.add(schema.position(name));
      } catch (CarpoolException e) {
        throw refusal("the table " + Values.print(table) + " has " + e.getMessage());
      }
    }
    return positions;
  }

  /** Throws if an item is for none of the tables. */
  public void checkTables(Collection<String> tables) {
    for (String item : items) {
      Indexes one = new Indexes(List.of(item));
      if (!item.contains(".")) {
        throw refusal("write " + Values.print(item) + " as table.column");
      } else if (tables.stream().allMatch(table -> one.columnsOf(table).isEmpty())) {
        throw refusal(Names.unknown(item.substring(0, item.lastIndexOf('.')), tables, "table"));
      }
    }
  }

  private static CarpoolException refusal(String reason) {
    return CarpoolException.badArgument("in the key \"index\", " + reason);
  }
}
