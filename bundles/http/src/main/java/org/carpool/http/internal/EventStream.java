package org.carpool.http.internal;

import com.google.gson.stream.JsonWriter;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.carpool.api.CarpoolException;
import org.carpool.api.agent.Answer;
import org.carpool.core.agent.front.Footprint;
import org.carpool.core.agent.front.Json;
import org.carpool.core.agent.watch.Change;
import org.carpool.core.agent.watch.Listener;
import org.carpool.core.agent.watch.Watch;
import org.jspecify.annotations.Nullable;

/** A watch's answers as server-sent events. A client that falls behind is dropped. */
final class EventStream implements Listener, WriteListener {
  static final int MAX_EVENTS_BEHIND = 128;

  private final Exchange exchange;
  private final Outbox outbox;
  private final Queue<Event> events = new ArrayBlockingQueue<>(MAX_EVENTS_BEHIND);
  private final AtomicBoolean sendScheduled = new AtomicBoolean();
  private volatile boolean ended;

  /** Set once an event is lost, so that no later one is sent. */
  private volatile boolean dropped;

  private @Nullable ServletOutputStream out;
  private boolean flushed;

  private record Event(Content content, long bytes) {}

  private EventStream(Exchange exchange) {
    this.exchange = exchange;
    outbox = new Outbox(exchange.share());
  }

  /** Starts a stream, which is in {@code open} for as long as it lasts. */
  static void start(Exchange exchange, Watch watch, Set<EventStream> open) {
    EventStream stream = new EventStream(exchange);
    open.add(stream);
    watch.listen(stream);
    exchange.awaitAgent(
        () -> {
          watch.forget(stream);
          open.remove(stream);
        });
    exchange.respondWith(stream);
  }

  @Override
  public void answered(Answer answer) {
    data(json -> Json.write(answer, json), Footprint.of(answer));
  }

  @Override
  public void changed(Change change) {
    data(
        json -> {
          writeRows(change.added(), json.beginObject().name("added"));
          writeRows(change.removed(), json.name("removed"));
          json.endObject();
        },
        Footprint.of(change.added()) + Footprint.of(change.removed()));
  }

  private static void writeRows(List<List<@Nullable Object>> rows, JsonWriter json)
      throws IOException {
    json.beginArray();
    for (List<@Nullable Object> row : rows) {
      Json.writeAll(row, json);
    }
    json.endArray();
  }

  @Override
  public void ended() {
    ended = true;
    sendSoon();
  }

  /** Sends a comment, which tells proxies that the stream lives. */
  void heartbeat() {
    queue(new Event(text -> text.write(":\n\n"), 0));
  }

  private void data(Content.JsonValue value, long bytes) {
    queue(
        new Event(
            text -> {
              text.write("data: ");
              Content.json(value).writeTo(text);
              text.write("\n\n");
            },
            bytes));
  }

  private void queue(Event event) {
    try {
      exchange.share().take(event.bytes());
      if (!dropped && events.offer(event)) {
        sendSoon();
      } else {
        drop();
      }
    } catch (CarpoolException e) {
      drop();
    }
  }

  private void drop() {
    dropped = true;
    exchange.drop();
  }

  private void sendSoon() {
    if (sendScheduled.compareAndSet(false, true)) {
      exchange
          .threads()
          .execute(
              () -> {
                sendScheduled.set(false);
                send();
              });
    }
  }

  @Override
  public void onWritePossible() {
    synchronized (exchange) {
      if (out == null && exchange.isOpen()) {
        out = exchange.begin(200, "text/event-stream", -1);
      }
    }
    send();
  }

  private void send() {
    synchronized (exchange) {
      try {
        if (out != null && exchange.isOpen() && !dropped) {
          sendTo(out);
        }
      } catch (IOException | CarpoolException e) {
        drop();
      }
    }
  }

  private void sendTo(ServletOutputStream client) throws IOException {
    boolean last = ended;
    while (outbox.sendTo(client)) {
      Event event = events.poll();
      if (event != null) {
        exchange.share().take(-event.bytes());
        event.content().writeTo(outbox);
        outbox.flush();
        flushed = false;
      } else if (!flushed) {
        flushed = true;
        client.flush();
      } else {
        exchange.share().waitsForClient(false);
        if (last) {
          exchange.finish();
        }
        return;
      }
    }
  }

  @Override
  public void onError(Throwable fault) {
    exchange.abort();
  }
}
