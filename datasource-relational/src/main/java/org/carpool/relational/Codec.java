package org.carpool.relational;

import java.sql.Types;
import java.util.Arrays;
import java.util.Set;

/** How a column's values cross JDBC. None lets a value pass through the JVM's time zone. */
enum Codec {
  LONG(Types.BIGINT, Types.INTEGER, Types.SMALLINT),
  DOUBLE(Types.DOUBLE),
  REAL(Types.REAL),
  /** A decimal, or PostgreSQL's NaN or infinity. */
  NUMERIC(Types.NUMERIC, Types.DECIMAL),
  /** A decimal whose trailing zeros come from its column, not from the file that was loaded. */
  TRIMMED(Types.DECIMAL),
  /** Any number, from a database whose declared types may not hold. */
  NUMBER,
  BOOLEAN(Types.BOOLEAN, Types.BIT),
  /** Text, and every type that has no codec of its own. */
  TEXT,
  DATE(Types.DATE),
  TIMESTAMP(Types.TIMESTAMP),
  INSTANT(Types.TIMESTAMP, Types.TIMESTAMP_WITH_TIMEZONE),
  /** Derby does not know java.time, so this and the next two go by a calendar in UTC. */
  CALENDAR_DATE(Types.DATE),
  CALENDAR_TIMESTAMP(Types.TIMESTAMP),
  CALENDAR_INSTANT(Types.TIMESTAMP);

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<Integer> jdbcTypes;

  Codec(Integer... jdbcTypes) {
    this.jdbcTypes = Set.of(jdbcTypes);
  }

  boolean usesCalendar() {
    return this == CALENDAR_DATE || this == CALENDAR_TIMESTAMP || this == CALENDAR_INSTANT;
  }

  /** The JDBC type with which a null is sent. */
  int nullType() {
    return switch (this) {
      case LONG -> Types.BIGINT;
      case DOUBLE, REAL -> Types.DOUBLE;
      case NUMERIC, TRIMMED, NUMBER -> Types.DECIMAL;
      case BOOLEAN -> Types.BOOLEAN;
      case TEXT -> Types.VARCHAR;
      case DATE, CALENDAR_DATE -> Types.DATE;
      case TIMESTAMP, CALENDAR_TIMESTAMP, CALENDAR_INSTANT -> Types.TIMESTAMP;
      case INSTANT -> Types.TIMESTAMP_WITH_TIMEZONE;
    };
  }

  /** Whether a result column of this JDBC type is read without loss. */
  boolean reads(int jdbcType) {
    if (this == TEXT && jdbcType != Types.VARCHAR) {
      return Arrays.stream(values()).noneMatch(other -> other.jdbcTypes.contains(jdbcType));
    }
    return this == TEXT || jdbcTypes.contains(jdbcType);
  }
}
