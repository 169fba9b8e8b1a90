package org.carpool.http.internal;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.jspecify.annotations.Nullable;

/** Collects a body as it arrives. Memory is taken for what was sent, not for what was announced. */
final class Inbox implements ReadListener {
  private static final int FIRST_BYTES = 2048;

  private final Exchange exchange;
  private final ServletInputStream in;
  private final long announced;
  private final int limit;
  private final Consumer<ByteBuffer> then;
  private byte[] bytes = new byte[0];
  private int size;
  private @Nullable Discarding excess;

  /** {@code announced} is the body's length, or negative if the client does not say. */
  Inbox(
      Exchange exchange,
      ServletInputStream in,
      long announced,
      int limit,
      Consumer<ByteBuffer> then) {
    this.exchange = exchange;
    this.in = in;
    this.announced = announced;
    this.limit = limit;
    this.then = then;
  }

  static CarpoolException tooLarge(int limit) {
    return new CarpoolException(
        ErrorCode.TOO_LARGE,
        "a body may have %s bytes. Send less, or raise http.max.body.bytes".formatted(limit));
  }

  @Override
  public void onDataAvailable() throws IOException {
    try {
      while (excess == null && in.isReady()) {
        if (size == bytes.length) {
          grow();
        }
        int count = in.read(bytes, size, bytes.length - size);
        if (count < 0) {
          return;
        }
        size += count;
        if (size > limit) {
          throw tooLarge(limit);
        }
      }
      exchange.share().waitsForClient(true);
    } catch (CarpoolException e) {
      bytes = new byte[0];
      exchange.share().clear();
      excess = new Discarding(exchange, in, Reply.error(e));
    }
    if (excess != null) {
      excess.onDataAvailable();
    }
  }

  /** Leaves room for one byte more than is allowed, which tells the end from an excess. */
  private void grow() {
    long most = (announced < 0 ? limit : announced) + 1;
    int length = (int) Math.min(most, Math.max(FIRST_BYTES, 2L * size));
    exchange.share().take(length - bytes.length);
    bytes = Arrays.copyOf(bytes, length);
  }

  @Override
  public void onAllDataRead() {
    if (excess != null) {
      excess.onAllDataRead();
      return;
    }
    ByteBuffer body = ByteBuffer.wrap(bytes, 0, size);
    bytes = new byte[0];
    exchange.share().waitsForClient(false);
    exchange.attempt(() -> then.accept(body));
  }

  @Override
  public void onError(Throwable fault) {
    if (excess != null) {
      excess.onError(fault);
      return;
    }
    bytes = new byte[0];
    exchange.reply(
        fault instanceof TimeoutException || fault.getCause() instanceof TimeoutException
            ? Reply.error(408, ErrorCode.TIMEOUT, "the rest of the body did not arrive in time")
            : Reply.error(400, ErrorCode.SYNTAX, "the body is cut short, or wrongly chunked"));
  }
}
