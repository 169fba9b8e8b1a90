package org.carpool.itests.benchmark;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** A pool at its cheapest: one thread for each connection, and nothing to borrow or give back. */
final class Sessions implements AutoCloseable {
  private final List<Session> sessions = new ArrayList<>();
  private final ExecutorService threads = Executors.newFixedThreadPool(Site.CONNECTIONS);

  Sessions(Callable<Session> opener) throws Exception {
    while (sessions.size() < Site.CONNECTIONS) {
      sessions.add(opener.call());
    }
  }

  static Sessions on(Site site) throws Exception {
    return new Sessions(() -> new Session(site.connect(), site.isDerby()));
  }

  /** A session for the calling thread, while no {@link #map} runs. */
  Session first() {
    return sessions.get(0);
  }

  void executeOnEach(String sql) {
    sessions.forEach(session -> session.execute(sql));
  }

  /** Works off the items on all connections, and returns their results in order. */
  <T, R> List<R> map(List<T> items, BiFunction<Session, T, R> work) {
    List<R> results = new ArrayList<>(Collections.nCopies(items.size(), null));
    AtomicInteger next = new AtomicInteger();
    Consumer<Session> drain =
        session -> {
          for (int i = next.getAndIncrement(); i < items.size(); i = next.getAndIncrement()) {
            results.set(i, work.apply(session, items.get(i)));
          }
        };
    sessions.stream()
        .map(session -> CompletableFuture.runAsync(() -> drain.accept(session), threads))
        .toList()
        .forEach(CompletableFuture::join);
    return results;
  }

  @Override
  public void close() throws SQLException {
    threads.shutdown();
    for (Session session : sessions) {
      session.close();
    }
  }
}
