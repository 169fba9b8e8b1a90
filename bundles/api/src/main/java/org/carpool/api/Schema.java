package org.carpool.api;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The names and types of a record's fields. Build one and share it among all rows of a kind. */
public final class Schema {
  private final List<String> names;
  private final Type[] types;
  private final Map<String, TextOrder> orders;
  private final Map<String, Integer> positions = new HashMap<>();
  private final int[] alphabetical;

  private Schema(Map<String, Type> fields, Map<String, TextOrder> orders) {
    this.orders = Map.copyOf(orders);
    names = List.copyOf(fields.keySet());
    types = fields.values().toArray(new Type[0]);
    names.forEach(name -> positions.put(name, positions.size()));
    alphabetical = names.stream().sorted().mapToInt(names::indexOf).toArray();
  }

  public static Builder builder() {
    return new Builder();
  }

  public List<String> names() {
    return names;
  }

  public int size() {
    return types.length;
  }

  public Type type(int position) {
    return types[position];
  }

  /** How a text field is ordered, unless by code point. */
  public Optional<TextOrder> order(int position) {
    return Optional.ofNullable(orders.get(names.get(position)));
  }

  /**
   * The position of a field, named in any letter case.
   *
   * @throws CarpoolException {@code unknown_field} if there is none, or the name is ambiguous
   */
  public int position(String name) {
    Integer exact = positions.get(name);
    return exact != null
        ? exact
        : names.indexOf(Names.resolve(name, names, "field", ErrorCode.UNKNOWN_FIELD));
  }

  /** The position of the field that has the given rank when the names are sorted. */
  int alphabetical(int rank) {
    return alphabetical[rank];
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Schema that
            && names.equals(that.names)
            && Arrays.equals(types, that.types)
            && orders.equals(that.orders));
  }

  @Override
  public int hashCode() {
    return names.hashCode();
  }

  @Override
  public String toString() {
    return IntStream.range(0, size())
        .mapToObj(i -> names.get(i) + ": " + types[i].name().toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(", ", "{", "}"));
  }

  /** Collects fields in order. */
  public static final class Builder {
    private final Map<String, Type> fields = new LinkedHashMap<>();
    private final Map<String, TextOrder> orders = new HashMap<>();

    private Builder() {}

    public Builder add(String name, Type type) {
      if (fields.putIfAbsent(name, type) != null) {
        throw new IllegalArgumentException("the field " + Values.print(name) + " is there twice");
      }
      return this;
    }

    /** Adds a text field whose values have an order of their own. */
    public Builder addOrdered(String name, TextOrder order) {
      add(name, Type.TEXT);
      orders.put(name, order);
      return this;
    }

    public Schema build() {
      return new Schema(fields, orders);
    }
  }
}
