package org.carpool.relational.internal.statement;

/**
 * What a database's steps take, in microseconds. Only their proportions have to be right, since the
 * engine corrects estimates by what it observes.
 *
 * @param statement preparing and running a statement, without the network
 * @param probe entering an index
 * @param indexed reaching a row through an index
 * @param scanned looking at a row in a scan
 * @param row handing over a row
 * @param field handing over a field
 * @param crossed noting an entry of one index, to keep only the rows that another names too
 */
public record Prices(
    double statement,
    double probe,
    double indexed,
    double scanned,
    double row,
    double field,
    double crossed) {

  /** The prices of a database that walks one index for a table. */
  public Prices(
      double statement, double probe, double indexed, double scanned, double row, double field) {
    this(statement, probe, indexed, scanned, row, field, Double.POSITIVE_INFINITY);
  }

  public double toSend(double rows, int fields) {
    return rows * (row + fields * field);
  }
}
