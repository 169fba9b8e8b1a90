package org.carpool.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.util.function.DoubleSupplier;
import org.carpool.core.agent.front.Front;
import org.carpool.core.agent.front.SourceStatus;

/** The agent's figures in Prometheus's text format. No label holds anything that a client sent. */
final class Metrics {
  private static final double[] SECONDS = {
    0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30
  };

  private final PrometheusRegistry registry = new PrometheusRegistry();
  private final Front front;
  private final Counter responses =
      Counter.builder()
          .name("carpool_http_responses")
          .help("HTTP responses. The status 499 stands for a client that left or was dropped.")
          .labelNames("route", "status")
          .withoutExemplars()
          .register(registry);
  private final Histogram durations =
      Histogram.builder()
          .name("carpool_http_duration_seconds")
          .help("Time from an HTTP request's headers to the end of its response.")
          .labelNames("route")
          .classicOnly()
          .classicUpperBounds(SECONDS)
          .withoutExemplars()
          .register(registry);

  Metrics(Front front) {
    this.front = front;
    total("requests", "Requests received, from all clients and watches.", "requests", 1);
    total("requests_failed", "Requests that got an error.", "failed", 1);
    total("plan_seconds", "Time spent planning.", "plan_ms", 1000);
    total("execute_seconds", "Time spent executing.", "execute_ms", 1000);
    bySource("calls_asked", "Calls that requests asked of a source.");
    bySource("calls_made", "Round trips made to a source.");
    bySource("rows_fetched", "Rows that a source returned.");
    GaugeWithCallback.builder()
        .name("carpool_source_ready")
        .help("1 if a source is ready, else 0.")
        .labelNames("source")
        .callback(
            report -> {
              for (SourceStatus source : front.sources()) {
                report.call(source.state() == SourceStatus.State.READY ? 1 : 0, source.name());
              }
            })
        .register(registry);
    Runtime jvm = Runtime.getRuntime();
    gauge("heap_used_bytes", "Heap in use.", () -> (double) (jvm.totalMemory() - jvm.freeMemory()));
    gauge("heap_max_bytes", "The most heap there can be.", () -> (double) jvm.maxMemory());
  }

  private void total(String name, String help, String key, double divisor) {
    CounterWithCallback.builder()
        .name("carpool_" + name)
        .help(help)
        .callback(report -> report.call(front.statistics().get(key).getAsDouble() / divisor))
        .register(registry);
  }

  private void bySource(String key, String help) {
    CounterWithCallback.builder()
        .name("carpool_" + key)
        .help(help)
        .labelNames("source")
        .callback(
            report -> {
              JsonObject sources = front.statistics().getAsJsonObject("sources");
              for (String source : sources.keySet()) {
                report.call(sources.getAsJsonObject(source).get(key).getAsDouble(), source);
              }
            })
        .register(registry);
  }

  void gauge(String name, String help, DoubleSupplier value) {
    GaugeWithCallback.builder()
        .name("carpool_" + name)
        .help(help)
        .callback(report -> report.call(value.getAsDouble()))
        .register(registry);
  }

  void observe(Exchange ended) {
    responses.labelValues(ended.route, Integer.toString(ended.status())).inc();
    durations
        .labelValues(ended.route)
        .observe((double) (System.nanoTime() - ended.startNanos) / 1e9);
  }

  Reply scrape() {
    return new Reply(
        200,
        PrometheusTextFormatWriter.CONTENT_TYPE,
        out -> {
          ByteArrayOutputStream bytes = new ByteArrayOutputStream();
          PrometheusTextFormatWriter.create().write(bytes, registry.scrape());
          out.write(bytes.toString(UTF_8));
        });
  }
}
