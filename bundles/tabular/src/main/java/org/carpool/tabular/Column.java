package org.carpool.tabular;

import org.carpool.api.Type;

/** What is known of a whole column, so that a loader can choose a type that holds it. */
public final class Column {
  private final String name;
  private final Type type;
  private final int maxLength;
  private final int integerDigits;
  private final int scale;
  private final boolean zoned;

  Column(String name, Type type, int maxLength, int integerDigits, int scale, boolean zoned) {
    this.name = name;
    this.type = type;
    this.maxLength = maxLength;
    this.integerDigits = integerDigits;
    this.scale = scale;
    this.zoned = zoned;
  }

  /** Never empty, and no other column's. Two may differ in letter case alone. */
  public String name() {
    return name;
  }

  /**
   * Boolean, integer, decimal, text, date or timestamp. A decimal column holds {@link Long}s and
   * {@link java.math.BigDecimal}s. One without values is {@link Type#ANY}, so that it can be
   * compared with anything.
   */
  public Type type() {
    return type;
  }

  /** For text, the most UTF-16 units in a value. */
  public int maxLength() {
    return maxLength;
  }

  /** For numbers, the most digits before the decimal mark. */
  public int integerDigits() {
    return integerDigits;
  }

  /** For numbers, the most digits after the decimal mark. */
  public int scale() {
    return scale;
  }

  /** For timestamps, whether all are {@link java.time.Instant}s. Otherwise none is. */
  public boolean zoned() {
    return zoned;
  }
}
