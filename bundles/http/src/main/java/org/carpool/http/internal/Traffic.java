package org.carpool.http.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.eclipse.jetty.io.EndPoint;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The exchanges under way. It notices clients that left, and keeps quiet event streams alive. */
final class Traffic implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Traffic.class);
  private static final long PATROL_MS = 500;

  /** Event streams are many and last long, so old exchanges are looked at less often. */
  private static final int PATROLS_FOR_OLD = 10;

  private static final long HEARTBEAT_MS = 15_000;
  private static final Duration LAST_WRITES = Duration.ofSeconds(5);

  private final Memory memory;
  private final Consumer<Exchange> observer;
  private final Set<Exchange> exchanges = ConcurrentHashMap.newKeySet();
  private final Set<EventStream> streams = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "carpool-http-patrol"));
  private final AtomicInteger waiting = new AtomicInteger();
  private long patrols;

  /** {@code observer} hears of each exchange that ends. */
  @SuppressWarnings("FutureReturnValueIgnored") // The tasks end with the timer.
  Traffic(Memory memory, Consumer<Exchange> observer) {
    this.memory = memory;
    this.observer = observer;
    timer.scheduleWithFixedDelay(this::dropDeparted, PATROL_MS, PATROL_MS, MILLISECONDS);
    timer.scheduleWithFixedDelay(
        () -> streams.forEach(EventStream::heartbeat), HEARTBEAT_MS, HEARTBEAT_MS, MILLISECONDS);
  }

  Memory memory() {
    return memory;
  }

  /** The open event streams, which add and remove themselves. */
  Set<EventStream> streams() {
    return streams;
  }

  int exchangeCount() {
    return exchanges.size();
  }

  void began(Exchange exchange) {
    exchanges.add(exchange);
  }

  /** How many exchanges have handed a body to the agent, and have no reply yet. */
  AtomicInteger waiting() {
    return waiting;
  }

  void ended(Exchange exchange) {
    observer.accept(exchange);
    exchanges.remove(exchange);
  }

  /**
   * Jetty does not read a connection while its response is awaited, and a read here could steal the
   * next request. But a socket that is readable with nothing to read has been closed.
   */
  private void dropDeparted() {
    if (exchanges.isEmpty()) {
      return;
    }
    long now = System.nanoTime();
    boolean all = ++patrols % PATROLS_FOR_OLD == 0;
    try (Selector selector = Selector.open()) {
      for (Exchange exchange : exchanges) {
        long age = NANOSECONDS.toMillis(now - exchange.startNanos) / PATROL_MS;
        if (exchange.isAwaitingAgent() && age > 0 && (all || age < PATROLS_FOR_OLD)) {
          register(exchange, selector);
        }
      }
      selector.selectNow(Traffic::dropIfClosed);
    } catch (IOException | RuntimeException e) {
      LOG.debug("Cannot look for clients that left", e);
    }
  }

  private static void register(Exchange exchange, Selector selector) {
    EndPoint socket = exchange.socket();
    while (socket instanceof EndPoint.Wrapper secured) {
      socket = secured.unwrap();
    }
    try {
      ((SocketChannel) socket.getTransport()).register(selector, SelectionKey.OP_READ, exchange);
    } catch (IOException e) {
      exchange.drop();
    }
  }

  private static void dropIfClosed(SelectionKey readable) {
    Exchange exchange = (Exchange) readable.attachment();
    try {
      if (((SocketChannel) readable.channel()).socket().getInputStream().available() == 0) {
        exchange.drop();
      }
    } catch (IOException e) {
      exchange.drop();
    }
  }

  /** Ends the event streams, and gives the other responses a moment to reach their clients. */
  @Override
  public void close() {
    streams.forEach(EventStream::ended);
    long deadline = System.nanoTime() + LAST_WRITES.toNanos();
    try {
      while (!exchanges.isEmpty() && System.nanoTime() - deadline < 0) {
        Thread.sleep(5);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    exchanges.forEach(Exchange::drop);
    timer.shutdownNow();
  }
}
