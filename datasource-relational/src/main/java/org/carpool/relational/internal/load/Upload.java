package org.carpool.relational.internal.load;

import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.carpool.api.Row;
import org.carpool.relational.internal.catalog.value.Codec;

/**
 * A file on its way into a database.
 *
 * @param remark what is stored with the table, to tell later whether it is up to date
 * @param indexed the positions of the columns that get an index
 */
public record Upload(
    String name,
    org.carpool.tabular.Table file,
    String remark,
    Set<Integer> indexed,
    Consumer<String> progress,
    BooleanSupplier stopped) {

  /** How the remark of every loaded table starts. */
  public static final String MARK = "Loaded by Carpool";

  /** What stands in a remark before its last part, the name of the source that loaded the table. */
  static final String OWNER = ", by the source ";

  private static final int BATCH_ROWS = 2000;
  private static final int FIRST_REPORT_ROWS = 25 * BATCH_ROWS;
  private static final long PROGRESS_NANOS = Duration.ofSeconds(1).toNanos();

  /**
   * How a column's values are sent.
   *
   * @param nullType the one of {@link java.sql.Types} with which a null is
   */
  public record Target(Codec codec, int nullType) {}

  /** A remark without its owner. */
  static String content(String remark) {
    return remark.substring(0, Math.max(0, remark.lastIndexOf(OWNER)));
  }

  static String owner(String remark) {
    return remark.substring(content(remark).length());
  }

  /**
   * Inserts all rows.
   *
   * @param batched whether the driver may be sent many rows at once
   * @param observer sees each row
   */
  public void insert(
      Connection connection,
      String table,
      List<Target> targets,
      boolean batched,
      Consumer<Row> observer)
      throws SQLException, IOException {
    String marks = String.join(", ", Collections.nCopies(targets.size(), "?"));
    try (PreparedStatement statement =
        connection.prepareStatement("INSERT INTO " + table + " VALUES (" + marks + ")")) {
      file.forEach(observer.andThen(new Inserter(this, statement, targets, batched)));
      statement.executeBatch();
    } catch (Refused e) {
      throw e.reason;
    }
  }

  /** Carries the database's refusal through the file's reader. */
  private static final class Refused extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final SQLException reason;

    Refused(SQLException reason) {
      super(reason);
      this.reason = reason;
    }
  }

  private static final class Inserter implements Consumer<Row> {
    private final Upload upload;
    private final PreparedStatement statement;
    private final List<Target> targets;
    private final boolean batched;
    private long rows;
    private long reportedAt = System.nanoTime();

    Inserter(Upload upload, PreparedStatement statement, List<Target> targets, boolean batched) {
      this.upload = upload;
      this.statement = statement;
      this.targets = targets;
      this.batched = batched;
    }

    @Override
    public void accept(Row row) {
      try {
        for (int i = 0; i < targets.size(); i++) {
          Object value = row.get(i);
          if (value == null) {
            statement.setNull(i + 1, targets.get(i).nullType());
          } else {
            targets.get(i).codec().bind(statement, i + 1, value);
          }
        }
        if (batched) {
          statement.addBatch();
        } else {
          statement.executeUpdate();
        }
        if (++rows % BATCH_ROWS == 0) {
          statement.executeBatch();
          report();
        }
      } catch (SQLException e) {
        throw new Refused(e);
      }
    }

    private void report() throws SQLException {
      if (upload.stopped.getAsBoolean()) {
        throw new SQLException("the source was closed");
      }
      if (rows == FIRST_REPORT_ROWS || System.nanoTime() - reportedAt > PROGRESS_NANOS) {
        reportedAt = System.nanoTime();
        upload.progress.accept(
            String.format(
                Locale.ROOT,
                "loading %s: %,d of %,d rows",
                upload.name,
                rows,
                upload.file.rowCount()));
      }
    }
  }
}
