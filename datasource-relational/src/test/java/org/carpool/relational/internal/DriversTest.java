package org.carpool.relational.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.sql.Driver;
import java.sql.DriverManager;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.relational.internal.connection.Drivers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DriversTest {
  @TempDir Path home;

  @Test
  void aCallDuringADriverUpdateWaitsForTheNewDriverAndUsesIt() throws Exception {
    String url = "jdbc:h2:mem:drivers";
    Driver h2 = DriverManager.getDriver(url);
    AtomicInteger connects = new AtomicInteger();
    Driver update =
        (Driver)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Driver.class},
                (proxy, method, arguments) -> {
                  connects.addAndGet(method.getName().equals("connect") ? 1 : 0);
                  return method.invoke(h2, arguments);
                });
    List<Driver> deployed = new CopyOnWriteArrayList<>(List.of(h2));
    CountDownLatch missed = new CountDownLatch(2);
    Drivers drivers =
        new Drivers(
            any -> {
              List<Driver> now = List.copyOf(deployed);
              if (now.isEmpty()) {
                missed.countDown();
              }
              return now;
            });
    Source source =
        new RelationalKind()
            .open(new SourceConfig("rel", home, Map.of("url", url), line -> {}), drivers);
    try {
      deployed.clear();
      drivers.changed();
      Future<?> health = CompletableFuture.runAsync(((RelationalSource) source)::checkHealth);
      missed.await();
      deployed.add(update);
      drivers.changed();
      health.get();
      assertThat(connects).hasPositiveValue();
    } finally {
      source.close();
    }
  }
}
