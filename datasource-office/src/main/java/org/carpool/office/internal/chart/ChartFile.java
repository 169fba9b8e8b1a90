package org.carpool.office.internal.chart;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import org.carpool.api.Row;

/** An open workbook or deck that takes charts. */
interface ChartFile extends Closeable {
  /** Adds the chart unless it is there, and describes where it is. */
  Row add(Chart chart);

  boolean isChanged();

  void write(OutputStream stream) throws IOException;
}
