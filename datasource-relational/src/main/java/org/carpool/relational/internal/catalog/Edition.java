package org.carpool.relational.internal.catalog;

import java.util.Collections;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.carpool.api.source.Premise;
import org.jspecify.annotations.Nullable;

/**
 * A table for as long as the calls that were planned for it stay right. It outlives a new load of
 * the same columns, and ends when a column changes, or another table may be meant by its name.
 */
public final class Edition implements Premise {
  /** Each read looks for all rivals, so further spellings are left to the regular look. */
  private static final int MAX_RIVALS = 32;

  private final Set<String> rivals = new ConcurrentSkipListSet<>();
  private volatile Table table;
  private volatile boolean holds = true;
  private volatile @Nullable Written written;

  /** A part of statements, and what it was written for. Rivals only ever come. */
  private record Written(Table table, int rivals, Object session, String text) {}

  Edition(Table table) {
    this.table = table;
  }

  public Table table() {
    return table;
  }

  @Override
  public boolean holds() {
    return holds;
  }

  /**
   * Names that a new table could take away from this one, since requests have used them for it, or
   * would find them ambiguous. They are sorted, and differ from its own in letter case alone.
   */
  public Set<String> rivals() {
    return Collections.unmodifiableSet(rivals);
  }

  /** A part of each statement on it, which is written again only when it or the session changes. */
  @SuppressWarnings("ReferenceEquality") // An equal session costs only writing it again.
  public String written(Object session, Supplier<String> writer) {
    Written known = written;
    Table now = table;
    int count = rivals.size();
    if (known == null || known.table != now || known.rivals != count || known.session != session) {
      known = new Written(now, count, session, writer.get());
      written = known;
    }
    return known.text;
  }

  /** Notes a name by which a request has found the table. */
  void askedAs(String spelling) {
    String own = table.heading().ownName();
    if (!spelling.equals(own) && spelling.length() >= own.length()) {
      String last = spelling.substring(spelling.length() - own.length());
      if (!last.equals(own) && !rivals.contains(last) && rivals.size() < MAX_RIVALS) {
        Stream.of(own.toLowerCase(Locale.ROOT), own.toUpperCase(Locale.ROOT), last)
            .filter(name -> !name.equals(own))
            .forEach(rivals::add);
      }
    }
  }

  void continueWith(Table successor) {
    table = successor;
  }

  void end() {
    holds = false;
  }
}
