package org.carpool.relational.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.junit.jupiter.api.function.Executable;

/** Calls a source as the engine would. */
public final class Probe implements AutoCloseable {
  public final Source source;
  public final List<String> progress = new CopyOnWriteArrayList<>();

  public Probe(Path home, Map<String, String> settings) throws Exception {
    source = new RelationalKind().open(new SourceConfig("rel", home, settings, progress::add));
  }

  /** A call that keeps its rows. */
  public static class Collected implements Call {
    public final List<Row> rows = new ArrayList<>();
    public final Arguments arguments;
    public final Hints hints;
    public volatile Runnable cancel;

    public Collected(Arguments arguments, Hints hints) {
      this.arguments = arguments;
      this.hints = hints;
    }

    @Override
    public Arguments arguments() {
      return arguments;
    }

    @Override
    public Hints hints() {
      return hints;
    }

    @Override
    public void emit(Object row) {
      rows.add((Row) row);
    }

    @Override
    public void fail(CarpoolException cause) {
      throw cause;
    }

    @Override
    public void onCancel(Runnable action) {
      cancel = action;
    }
  }

  public Read function(String name) {
    return (Read)
        source.calls().stream()
            .filter(call -> call.signature().name().equals(name))
            .findFirst()
            .orElseThrow();
  }

  public Arguments canonical(String function, Object... arguments) {
    return function(function).canonical(Arguments.of(arguments));
  }

  public List<Row> rows(String function, Object... arguments) throws Exception {
    return rows(Hints.none(), function, arguments);
  }

  public List<Row> rows(Hints hints, String function, Object... arguments) throws Exception {
    Collected call = new Collected(canonical(function, arguments), hints);
    function(function).read(call);
    return call.rows;
  }

  /** One field of all of a table's rows. */
  public List<Object> column(String table, String field) throws Exception {
    return rows("all", table).stream().map(row -> row.get(field)).toList();
  }

  public Cost estimate(Hints hints, String function, Object... arguments) {
    return function(function).estimate(canonical(function, arguments), hints).orElseThrow();
  }

  public static Set<Object> ids(List<Row> rows) {
    return rows.stream().map(row -> row.get("id")).collect(Collectors.toCollection(TreeSet::new));
  }

  /** Waits until the check passes, and fails as it does if it never will. */
  public static void eventually(Executable check) throws Throwable {
    for (int left = 400; ; left--) {
      try {
        check.execute();
        return;
      } catch (AssertionError | CarpoolException e) {
        if (left == 0) {
          throw e;
        }
        Thread.sleep(50);
      }
    }
  }

  @Override
  public void close() throws Exception {
    source.close();
  }
}
