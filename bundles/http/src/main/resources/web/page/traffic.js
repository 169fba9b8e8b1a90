// Turns the agent's growing totals into rates and latencies.

import { drawChart, SECONDS_SHOWN } from "./charts.js";
import { byId, figures, number, show } from "./dom.js";

const BUCKET = /^carpool_http_duration_seconds_bucket\{route="\/v1\/(?:query|batch)",le="(.+)"\} (.+)$/gm;

let last = null;
let samples = [];

export function showTraffic(stats, metrics) {
  const sum = (key) => Object.values(stats.sources).reduce((total, source) => total + source[key], 0);
  const now = {
    time: performance.now() / 1000,
    asked: sum("calls_asked"),
    made: sum("calls_made"),
    buckets: bucketsOf(metrics),
  };
  show(byId("totals"), figures({
    Requests: number(stats.requests),
    Failed: number(stats.failed),
    "Calls asked": number(now.asked),
    "Calls made": number(now.made),
    "Calls saved": now.asked ? `${number(Math.max(0, 100 - (100 * now.made) / now.asked))}%` : "–",
    Watches: number(Number(/^carpool_watches (.+)$/m.exec(metrics)?.[1] ?? 0)),
  }));

  // Totals shrink only when the agent has restarted.
  if (last && now.asked >= last.asked && now.made >= last.made) {
    const seconds = now.time - last.time;
    const fresh = [...now.buckets].map(([bound, count]) => [bound, count - (last.buckets.get(bound) ?? 0)]);
    samples = samples.filter((sample) => sample.time > now.time - SECONDS_SHOWN);
    samples.push({
      time: now.time,
      asked: (now.asked - last.asked) / seconds,
      made: (now.made - last.made) / seconds,
      p50: quantile(fresh, 0.5),
      p99: quantile(fresh, 0.99),
    });
  }
  last = now;
  drawChart(byId("calls-chart"), "Calls a second", samples, now.time, ["asked", "made"]);
  drawChart(byId("latency-chart"), "Latency over HTTP, ms", samples, now.time, ["p99", "p50"]);
}

/** How many responses took at most each bound, in milliseconds, the bounds ascending. */
function bucketsOf(metrics) {
  const buckets = new Map();
  for (const [, seconds, count] of metrics.matchAll(BUCKET)) {
    const bound = seconds === "+Inf" ? Infinity : seconds * 1000;
    buckets.set(bound, (buckets.get(bound) ?? 0) + Number(count));
  }
  return buckets;
}

/** Interpolates within a bucket, as Prometheus does. Null if there were no responses. */
function quantile(buckets, share) {
  const rank = share * (buckets.at(-1)?.[1] ?? 0);
  let [lower, below] = [0, 0];
  for (const [bound, count] of rank > 0 ? buckets : []) {
    if (count >= rank) {
      return bound === Infinity ? lower : lower + ((bound - lower) * (rank - below)) / (count - below);
    }
    [lower, below] = [bound, count];
  }
  return null;
}
