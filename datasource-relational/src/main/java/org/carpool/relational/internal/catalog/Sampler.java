package org.carpool.relational.internal.catalog;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.carpool.api.Row;

/** Makes statistics from a uniform sample of the rows that pass by. */
public final class Sampler {
  public static final int MAX_ROWS = 20_000;
  private static final int MAX_CELLS = 1_000_000;
  private static final int BUCKETS = 200;

  /** A value is common if it is in the sample so often that its count says something. */
  private static final int COMMON_COUNT = 10;

  private final SplittableRandom random = new SplittableRandom(1);
  private final double[][] points;
  private final int capacity;
  private long seen;
  private long bytes;

  public Sampler(int columns) {
    capacity = Math.min(MAX_ROWS, MAX_CELLS / Math.max(1, columns));
    points = new double[columns][capacity];
  }

  public void add(Row row) {
    long slot = seen < capacity ? seen : random.nextLong(seen + 1);
    seen++;
    for (int i = 0; i < points.length; i++) {
      Object value = row.get(i);
      bytes += value instanceof String text ? text.length() : Long.BYTES;
      if (slot < capacity) {
        points[i][(int) slot] = value == null ? Double.NaN : Distribution.point(value);
      }
    }
  }

  /** The mean size of the rows that were seen. */
  public double rowBytes() {
    return bytes / (double) Math.max(1, seen);
  }

  public long seen() {
    return seen;
  }

  /** The statistics of a table of the given size, for which the rows that were seen stand. */
  public Statistics statistics(double rows, Map<String, String> indexes) {
    List<Distribution> distributions =
        Arrays.stream(points).map(column -> distribution(column, rows)).toList();
    return new Statistics(rows, rowBytes(), distributions, indexes);
  }

  private Distribution distribution(double[] column, double rows) {
    int size = (int) Math.min(seen, capacity);
    double[] sorted =
        Arrays.stream(column, 0, size).filter(p -> !Double.isNaN(p)).sorted().toArray();
    TreeMap<Double, Double> shares = new TreeMap<>();
    double[] rest = new double[sorted.length];
    int restSize = 0;
    double distinct = 0;
    double once = 0;
    for (int from = 0, to = 0; from < sorted.length; from = to) {
      while (to < sorted.length && sorted[to] == sorted[from]) {
        to++;
      }
      distinct++;
      once += to - from == 1 ? 1 : 0;
      if (to - from >= COMMON_COUNT) {
        shares.put(sorted[from], (to - from) / (double) size);
      } else {
        System.arraycopy(sorted, from, rest, restSize, to - from);
        restSize += to - from;
      }
    }
    double[] bounds = new double[Math.min(restSize, BUCKETS + 1)];
    for (int i = 0; i < bounds.length; i++) {
      bounds[i] = rest[i * (restSize - 1) / Math.max(1, bounds.length - 1)];
    }
    double present = sorted.length / Math.max(1.0, size);
    if (sorted.length > 0 && rows > size) {
      // The estimator Duj1 of Haas and Stokes: values that were seen once stand for unseen ones.
      distinct = sorted.length * distinct / (sorted.length - once + once * size / rows);
    }
    return new Distribution(present, distinct, shares, bounds);
  }
}
