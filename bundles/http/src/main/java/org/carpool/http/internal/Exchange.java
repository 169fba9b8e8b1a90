package org.carpool.http.internal;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.core.agent.front.Access;
import org.eclipse.jetty.ee11.servlet.ServletContextRequest;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Components;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.thread.Scheduler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One HTTP request on its way to its response. Any thread may reply or drop it, and never waits.
 * Jetty reuses the servlet objects afterwards, so outside its callbacks they are touched only under
 * this object's lock, while {@link #isOpen}.
 */
final class Exchange implements AsyncListener {
  private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);

  final long startNanos = System.nanoTime();
  final String route;
  final Access access;

  /** Whether a proxy sends this again, after an agent was lost that may have run it. */
  final boolean repeated;

  private final Traffic traffic;
  private final HttpServletRequest request;
  private final HttpServletResponse response;
  private final AsyncContext context;
  private final ServletOutputStream out;
  private final EndPoint socket;
  private final Components server;
  private final Memory.Share share;
  private volatile Runnable whenOver = () -> {};
  private volatile boolean open = true;
  private volatile boolean awaitingAgent;
  private boolean queued;
  private boolean replied;

  /** What a dropped client is counted under, as nginx counts it. */
  private volatile int status = 499;

  Exchange(
      HttpServletRequest request,
      HttpServletResponse response,
      String route,
      Access access,
      Traffic traffic)
      throws IOException {
    this.request = request;
    this.response = response;
    this.route = route;
    this.access = access;
    this.traffic = traffic;
    repeated = request.getHeader("Carpool-Repeated") != null;
    out = response.getOutputStream();
    Request jetty = ServletContextRequest.getServletContextRequest(request);
    socket = jetty.getConnectionMetaData().getConnection().getEndPoint();
    server = jetty.getComponents();
    share = traffic.memory().share(this::drop);
    context = request.startAsync();
    context.setTimeout(0);
    context.addListener(this);
  }

  Memory.Share share() {
    return share;
  }

  EndPoint socket() {
    return socket;
  }

  /** The server's threads, which must never wait. */
  Executor threads() {
    return server.getExecutor();
  }

  Scheduler timer() {
    return server.getScheduler();
  }

  int status() {
    return status;
  }

  boolean isOpen() {
    return open;
  }

  /** Whether the server is neither reading nor writing, and so would not see the client leave. */
  boolean isAwaitingAgent() {
    return awaitingAgent;
  }

  /** Runs a step, and replies with the error if it fails. */
  void attempt(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException e) {
      reply(Reply.error(e));
    }
  }

  /** Hands on the body once it is whole. Call it on the thread that brought the request. */
  void readBody(int limit, Consumer<ByteBuffer> then) throws IOException {
    long announced = request.getContentLengthLong();
    if (announced > limit) {
      refuse(Reply.error(Inbox.tooLarge(limit)));
    } else {
      ServletInputStream in = request.getInputStream();
      in.setReadListener(new Inbox(this, in, announced, limit, then));
    }
  }

  /** Replies without using the body. Call it on the thread that brought the request. */
  void refuse(Reply refusal) throws IOException {
    if (request.getHeader("Expect") == null) {
      ServletInputStream in = request.getInputStream();
      in.setReadListener(new Discarding(this, in, refusal));
    } else {
      reply(refusal);
    }
  }

  /**
   * Takes a place among the exchanges that wait for the agent, until the reply.
   *
   * @throws CarpoolException {@code overloaded} if {@code most} are waiting already
   */
  synchronized void queue(long most) {
    if (open) {
      queued = true;
      if (traffic.waiting().incrementAndGet() > most) {
        throw new CarpoolException(
            ErrorCode.OVERLOADED,
            most + " HTTP requests are waiting, the most that http.max.waiting allows. Try again");
      }
    }
  }

  private synchronized void leaveQueue() {
    if (queued) {
      queued = false;
      traffic.waiting().decrementAndGet();
    }
  }

  /** Replies when the future completes, and cancels it if the client leaves first. */
  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome is replied to.
  <T> void replyWhen(CompletableFuture<T> future, Function<T, Reply> form) {
    awaitAgent(() -> future.cancel(false));
    future.whenComplete(
        (result, fault) -> {
          if (fault == null) {
            attempt(() -> reply(form.apply(result)));
          } else if (open) {
            reply(Reply.error(fault));
          }
        });
  }

  /** Waits for the agent. {@code withdraw} runs, maybe twice, if the exchange ends meanwhile. */
  void awaitAgent(Runnable withdraw) {
    whenOver = withdraw;
    awaitingAgent = true;
    if (!open) {
      withdraw.run();
    }
  }

  /**
   * Sends the response, unless there is one. The server's threads encode it; but once they lag, the
   * caller does. That slows the engine down, where it would otherwise make answers only to have
   * them refused for lack of memory.
   */
  void reply(Reply reply) {
    awaitingAgent = false;
    // This also lets go of the answer, which a slow reader would keep in memory.
    whenOver = () -> {};
    Sending sending = new Sending(this, reply);
    if (traffic.memory().isCrowded()) {
      sending.encode();
    }
    respondWith(sending);
  }

  /** Lets a writer send the response, unless there is one. */
  synchronized void respondWith(WriteListener writer) {
    leaveQueue();
    if (open && !replied) {
      replied = true;
      out.setWriteListener(writer);
    }
  }

  /** Sets the status and headers, and gives the stream for the body. A length of -1 is unknown. */
  ServletOutputStream begin(int code, String type, long length) {
    status = code;
    response.setStatus(code);
    response.setContentType(type);
    response.setContentLengthLong(length);
    response.setHeader("Cache-Control", "no-store");
    response.setHeader("X-Content-Type-Options", "nosniff");
    if (code == 401) {
      response.setHeader("WWW-Authenticate", "Bearer");
    } else if (code == 503) {
      response.setHeader("Retry-After", "1");
    }
    return out;
  }

  /** Ends the response after what was written. */
  void finish() {
    end(context::complete);
  }

  /** Closes the connection, whatever it is doing. */
  void drop() {
    threads().execute(this::abort);
  }

  /** As {@link #drop}, for the server's own threads. */
  void abort() {
    end(
        () -> {
          socket.close(new IOException("dropped"));
          context.complete();
        });
  }

  /** Clears up at once, because after a failed write Jetty never reports the completion. */
  private void end(Runnable lastStep) {
    synchronized (this) {
      if (!open) {
        return;
      }
      open = false;
      leaveQueue();
      try {
        lastStep.run();
      } catch (IllegalStateException e) {
        LOG.debug("Jetty had ended an exchange already", e);
      }
    }
    share.close();
    whenOver.run();
    traffic.ended(this);
  }

  @Override
  public void onComplete(AsyncEvent event) {
    end(() -> {});
  }

  @Override
  public void onError(AsyncEvent event) {
    abort();
  }

  @Override
  public void onTimeout(AsyncEvent event) {}

  @Override
  public void onStartAsync(AsyncEvent event) {}
}
