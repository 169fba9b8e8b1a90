package org.carpool.relational.internal.catalog;

import java.util.Locale;
import org.carpool.api.TextOrder;
import org.carpool.relational.internal.catalog.value.Codec;
import org.carpool.relational.internal.catalog.value.JdbcCodec;
import org.carpool.relational.internal.catalog.value.Orders;
import org.carpool.relational.internal.catalog.value.Spelling;
import org.jspecify.annotations.Nullable;

/**
 * All that a dialect knows of one of its types.
 *
 * @param reading the expression that reads a column, with {@code @} in the column's place
 * @param cast the type that a parameter is cast to; empty where the dialect casts none
 * @param order how values that travel as text are ordered; null if by their text
 */
public record ColumnType(
    Domain domain, Codec codec, String reading, String cast, @Nullable TextOrder order) {
  /** A type that is read and bound as it is. */
  public static ColumnType of(Domain domain, Codec codec) {
    return new ColumnType(domain, codec, "@", "", null);
  }

  /** Text, or a type whose text orders as its values do. */
  public static ColumnType text(Agreement agreement) {
    return of(new Domain.Text(agreement), JdbcCodec.TEXT);
  }

  public static ColumnType bytes(Agreement agreement) {
    return of(new Domain.Spelled(Spelling.BYTES, agreement), JdbcCodec.BYTES);
  }

  public static ColumnType uuid(Agreement agreement) {
    return of(new Domain.Spelled(Spelling.UUID, agreement), JdbcCodec.TEXT);
  }

  /** A type that is read as its text, and that only the database can compare. */
  public static ColumnType opaque(String name) {
    return text(Agreement.NONE).orderedBy(new Orders.Unknown(name.toLowerCase(Locale.ROOT)));
  }

  public ColumnType readAs(String expression) {
    return new ColumnType(domain, codec, expression, cast, order);
  }

  public ColumnType castTo(String type) {
    return new ColumnType(domain, codec, reading, type, order);
  }

  public ColumnType orderedBy(TextOrder own) {
    return new ColumnType(domain, codec, reading, cast, own);
  }

  /** The expression that reads another of this type. */
  public String read(String expression) {
    return reading.replace("@", expression);
  }
}
