package org.carpool.tabular;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;

/** Cells as they stand in a sheet, before a header or types are found. */
@ConsumerType
public interface Grid {
  /** Passes the rows from the top, until the visitor declines. It is called several times. */
  void scan(Visitor visitor) throws IOException;

  /** Takes the rows of a grid. */
  interface Visitor {
    /**
     * Takes a row, and keeps the array.
     *
     * @param number counts from 1; empty rows may be left out
     * @param cells null where empty; text as it was typed; or a boolean, finite number, date or
     *     timestamp of the classes that {@link org.carpool.api.Type} lists
     * @return whether to go on
     */
    boolean row(long number, @Nullable Object[] cells);
  }
}
