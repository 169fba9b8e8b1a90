package org.carpool.relational.internal.derby;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.Column;
import org.carpool.relational.internal.catalog.ColumnType;
import org.carpool.relational.internal.catalog.Days;
import org.carpool.relational.internal.catalog.Distribution;
import org.carpool.relational.internal.catalog.Domain;
import org.carpool.relational.internal.catalog.Statistics;
import org.carpool.relational.internal.catalog.Table;
import org.carpool.relational.internal.catalog.value.Codec;

/**
 * What is stored about a table in embedded Derby, so that a start needs neither Derby's metadata
 * nor a scan. Derby knows the table and its columns by generated names, which suit any header.
 *
 * @param physical Derby's name for this load of the table
 */
record LoadedTable(
    String name, String physical, String remark, List<Field> fields, Statistics statistics) {

  /** The version of what {@link #toBytes} writes. A table in another format is loaded again. */
  static final int FORMAT = 1;

  /**
   * One column.
   *
   * @param precision zero for a column without values
   * @param agreement for text, how far Derby agrees with the engine on the values that were loaded
   */
  record Field(String name, Codec codec, int precision, int scale, Agreement agreement) {
    Domain domain() {
      return switch (codec.toString()) {
        case "LONG" -> Domain.Fixed.LONG;
        case "TRIMMED" -> Domain.Fixed.decimal(precision, scale);
        case "DOUBLE" -> new Domain.Floating(Agreement.ORDER, false, false);
        case "BOOLEAN" -> Domain.Truth.BOOLEAN;
        case "CALENDAR_DATE" -> Days.STANDARD;
        case "CALENDAR_TIMESTAMP", "CALENDAR_INSTANT" -> DerbyDialect.TIMES;
        default -> precision == 0 ? Domain.Nothing.INSTANCE : new PaddedText(agreement);
      };
    }
  }

  static String columnName(int position) {
    return "C" + position;
  }

  Table toTable() {
    List<Column> columns = new ArrayList<>();
    for (Field field : fields) {
      int position = columns.size();
      columns.add(
          new Column(
              field.name,
              position,
              columnName(position),
              ColumnType.of(field.domain(), field.codec)));
    }
    Table table = new Table(new Table.Heading("", name, physical, remark, true), columns);
    table.setStatistics(statistics);
    return table;
  }

  byte[] toBytes() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutput out = new DataOutputStream(bytes);
    out.writeUTF(remark);
    out.writeDouble(statistics.rows());
    out.writeDouble(statistics.rowBytes());
    out.writeInt(fields.size());
    for (int i = 0; i < fields.size(); i++) {
      Field field = fields.get(i);
      out.writeUTF(field.name);
      out.writeUTF(field.codec.toString());
      out.writeInt(field.precision);
      out.writeInt(field.scale);
      out.writeUTF(field.agreement.name());
      out.writeUTF(statistics.indexes().getOrDefault(field.name, ""));
      statistics.distributions().get(i).write(out);
    }
    return bytes.toByteArray();
  }

  static LoadedTable fromBytes(String name, String physical, byte[] bytes) throws IOException {
    DataInput in = new DataInputStream(new ByteArrayInputStream(bytes));
    String remark = in.readUTF();
    double rows = in.readDouble();
    double rowBytes = in.readDouble();
    List<Field> fields = new ArrayList<>();
    List<Distribution> distributions = new ArrayList<>();
    Map<String, String> indexes = new HashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      Field field =
          new Field(
              in.readUTF(),
              DerbyCodec.named(in.readUTF()),
              in.readInt(),
              in.readInt(),
              Agreement.valueOf(in.readUTF()));
      fields.add(field);
      String index = in.readUTF();
      if (!index.isEmpty()) {
        indexes.put(field.name, index);
      }
      distributions.add(Distribution.read(in));
    }
    return new LoadedTable(
        name, physical, remark, fields, new Statistics(rows, rowBytes, distributions, indexes));
  }
}
