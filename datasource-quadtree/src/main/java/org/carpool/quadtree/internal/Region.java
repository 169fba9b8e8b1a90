package org.carpool.quadtree.internal;

import java.util.List;
import org.carpool.api.Row;
import org.carpool.api.source.Filter;

/** A part of the plane. A search and a filter use the same test, so they cannot disagree. */
sealed interface Region {
  /** Holds every point of the region, with its coordinates rounded to doubles. */
  Box box();

  /** The share of the box that the region fills. */
  double fill();

  /** Whether a point that is in the box is in the region. */
  boolean admits(PointMap map, Row point);

  Filter filter(PointMap map);

  /** Inclusive bounds on one axis, compared without rounding. */
  record Span(Number low, Number high) {
    static final Span ALL = new Span(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    Filter filter(String field) {
      return equals(ALL) ? Filter.all() : Filter.between(field, low, high);
    }
  }

  /** A window, or a strip if one span is endless. */
  record Rectangle(Span across, Span up, @Override Box box) implements Region {
    Rectangle(Span across, Span up) {
      this(
          across,
          up,
          new Box(
              across.low.doubleValue(),
              up.low.doubleValue(),
              across.high.doubleValue(),
              up.high.doubleValue()));
    }

    @Override
    public double fill() {
      return 1;
    }

    /** Rounding keeps order, so only a point on the edge of the box needs its exact value. */
    @Override
    public boolean admits(PointMap map, Row point) {
      double x = PointMap.real(point, map.x());
      double y = PointMap.real(point, map.y());
      return (x != box.left() && x != box.right() && y != box.bottom() && y != box.top())
          || filter(map).test(point);
    }

    @Override
    public Filter filter(PointMap map) {
      return across.filter(map.name(map.x())).and(up.filter(map.name(map.y())));
    }
  }

  /** The points with {@code dx * dx + dy * dy <= radius * radius} in doubles. */
  record Circle(double x, double y, double radius) implements Region {
    /** Both are far more than the test can gain by rounding, or by a square that underflows. */
    private static final double RELATIVE_PADDING = 1e-12;

    private static final double ABSOLUTE_PADDING = 1e-150;

    @Override
    public Box box() {
      if (radius > 0 && Double.isInfinite(radius * radius)) {
        return new Rectangle(Span.ALL, Span.ALL).box();
      }
      double reach = radius * (1 + RELATIVE_PADDING) + ABSOLUTE_PADDING;
      return new Box(
          Math.nextDown(x - reach),
          Math.nextDown(y - reach),
          Math.nextUp(x + reach),
          Math.nextUp(y + reach));
    }

    @Override
    public double fill() {
      return Math.PI / 4;
    }

    @Override
    public boolean admits(PointMap map, Row point) {
      return contains(point, map.x(), map.y());
    }

    private boolean contains(Row point, int across, int up) {
      double dx = PointMap.real(point, across) - x;
      double dy = PointMap.real(point, up) - y;
      return radius >= 0 && dx * dx + dy * dy <= radius * radius;
    }

    /** The rows may be of a later version of the file, with its columns in another order. */
    @Override
    public Filter filter(PointMap map) {
      Box box = box();
      String across = map.name(map.x());
      String up = map.name(map.y());
      return Filter.between(across, box.left(), box.right())
          .and(Filter.between(up, box.bottom(), box.top()))
          .and(
              Filter.matching(
                  List.of(across, up),
                  point ->
                      contains(
                          point, point.schema().position(across), point.schema().position(up))));
    }
  }
}
