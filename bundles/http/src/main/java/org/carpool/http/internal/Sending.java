package org.carpool.http.internal;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A reply on its way out. Once it is encoded, only its bytes are held. */
final class Sending implements WriteListener {
  private final Exchange exchange;
  private @Nullable Reply unencoded;
  private Outbox outbox;
  private int status;
  private String type = Reply.JSON;
  private @Nullable ServletOutputStream out;

  Sending(Exchange exchange, Reply reply) {
    this.exchange = exchange;
    unencoded = reply;
    outbox = new Outbox(exchange.share());
  }

  /** Encodes the reply, or else an error that says why it could not. Later calls do nothing. */
  void encode() {
    while (unencoded != null) {
      Reply reply = unencoded;
      exchange.share().clear();
      try {
        reply.content().writeTo(outbox);
        outbox.flush();
        status = reply.status();
        type = reply.type();
        unencoded = null;
      } catch (IOException | RuntimeException e) {
        // An error is small enough to need no share of the memory, so this ends.
        outbox = new Outbox(exchange.share());
        unencoded = Reply.error(e);
      }
    }
  }

  @Override
  public void onWritePossible() throws IOException {
    if (out == null) {
      encode();
      out = exchange.begin(status, type, outbox.size());
    }
    if (outbox.sendTo(out)) {
      exchange.finish();
    }
  }

  @Override
  public void onError(Throwable fault) {
    exchange.abort();
  }
}
