package org.carpool.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.security.AccessControlContext;
import java.security.AccessController;
import java.security.PrivilegedAction;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.api.source.Call;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.core.dispatch.Workers;
import org.carpool.core.fake.Bench;
import org.carpool.core.fake.Gate;
import org.junit.jupiter.api.Test;

/** The engine's threads do not keep the classes of a source that has left. */
class ThreadsOfSourcesTest {
  /** Gives 1, after an action on the thread that calls it. */
  private record One(Runnable action) implements Read {
    @Override
    public Signature signature() {
      return Signature.of("one");
    }

    @Override
    public void read(Call call) {
      action.run();
      call.emit(1L);
    }
  }

  @Test
  void threadsMadeWhileASourceFinishesItsCallsEndAfterThem() throws Exception {
    Gate gate = new Gate();
    CompletableFuture<Thread> later = new CompletableFuture<>();
    try (Bench bench = new Bench().with("s", () -> List.of(new One(gate::pass)))) {
      CompletableFuture<Answer> inFlight = bench.engine.submit(Request.of("in(X, s:one())"));
      bench.with("s", () -> List.of(new One(() -> later.complete(Thread.currentThread()))));
      Bench.await(bench.engine.submit(Request.of("in(X, s:one())")));
      gate.open();
      assertThat(Bench.shown(Bench.await(inFlight))).isEqualTo("1");
      later.get().join(TimeUnit.SECONDS.toMillis(30));
      assertThat(later.get().isAlive()).isFalse();
    } finally {
      gate.open();
    }
  }

  @Test
  @SuppressWarnings("removal")
  void aThreadDoesNotHoldTheCodeThatAskedForIt() {
    ClassLoader bundle = new ClassLoader(null) {};
    Reference<ClassLoader> watched = new WeakReference<>(bundle);
    PrivilegedAction<Thread> ask = () -> new Workers().newThread(() -> {});
    Thread thread =
        AccessController.doPrivileged(
            ask,
            new AccessControlContext(
                new ProtectionDomain[] {new ProtectionDomain(null, null, bundle, null)}));
    bundle = null;
    for (int tries = 0; tries < 10 && !watched.refersTo(null); tries++) {
      System.gc();
    }
    assertThat(watched.get()).isNull();
    Reference.reachabilityFence(thread);
  }
}
