package org.carpool.sql.internal.session;

import org.jspecify.annotations.Nullable;

/**
 * One statement, as far as the port understands it.
 *
 * @param text for a query, itself; for most others, the name that they concern
 * @param value that of a setting; null for its default
 * @param tag what the client is told when it has run
 * @param flag whether a setting is local, or a transaction's end begins the next
 */
record Command(Kind kind, String text, @Nullable String value, String tag, boolean flag) {
  enum Kind {
    /** Whatever is the source's to answer. */
    QUERY,
    EMPTY,
    /** What changes nothing here, such as asking for READ COMMITTED. */
    NOTHING,
    BEGIN,
    COMMIT,
    ROLLBACK,
    SAVEPOINT,
    RELEASE,
    ROLLBACK_TO,
    SET,
    RESET_ALL,
    DISCARD_ALL,
    CLOSE_ALL,
    DEALLOCATE,
    DEALLOCATE_ALL
  }

  static Command of(Kind kind, String text, String tag) {
    return new Command(kind, text, null, tag, false);
  }

  /** Whether it may run in a transaction that has failed. */
  boolean recovers() {
    return kind == Kind.COMMIT || kind == Kind.ROLLBACK || kind == Kind.ROLLBACK_TO;
  }
}
