package org.carpool.quadtree.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;

/**
 * An immutable point-region quadtree: a square is cut into four equal ones until its points fit a
 * bucket. Points in one place share a bucket of any size.
 *
 * <p>The points lie in arrays in the order of the leaves, so a node's points are one slice.
 */
final class Quadtree<T> {
  private static final int BUCKET = 16;

  /** Bounds the recursion where points are all but in one place. */
  private static final int MAX_DEPTH = 200;

  /** An estimate takes a node with less than this share of the points to be evenly filled. */
  private static final double ESTIMATE_GRAIN = 1.0 / 64;

  private final List<T> items;
  private final double[] xs;
  private final double[] ys;
  private final Node root;

  /** The bounds are those of the points, which prune better than those of the square. */
  private record Node(Box bounds, int from, int to, List<Node> quadrants) {}

  Quadtree(List<T> points, ToDoubleFunction<T> x, ToDoubleFunction<T> y) {
    items = new ArrayList<>(points);
    xs = points.stream().mapToDouble(x).toArray();
    ys = points.stream().mapToDouble(y).toArray();
    Box all = bounds(0, xs.length);
    root =
        build(
            0,
            xs.length,
            all.left(),
            all.bottom(),
            Math.max(all.right() - all.left(), all.top() - all.bottom()),
            0);
  }

  private Node build(int from, int to, double left, double bottom, double side, int depth) {
    Box bounds = bounds(from, to);
    boolean onePlace = bounds.left() == bounds.right() && bounds.bottom() == bounds.top();
    if (to - from <= BUCKET || onePlace || depth == MAX_DEPTH) {
      return new Node(bounds, from, to, List.of());
    }
    double half = side / 2;
    int north = partition(ys, from, to, bottom + half);
    int[] cuts = {
      from,
      partition(xs, from, north, left + half),
      north,
      partition(xs, north, to, left + half),
      to
    };
    List<Node> quadrants = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      if (cuts[i] < cuts[i + 1]) {
        quadrants.add(
            build(
                cuts[i],
                cuts[i + 1],
                i % 2 == 0 ? left : left + half,
                i < 2 ? bottom : bottom + half,
                half,
                depth + 1));
      }
    }
    return quadrants.size() == 1
        ? quadrants.get(0)
        : new Node(bounds, from, to, List.copyOf(quadrants));
  }

  private Box bounds(int from, int to) {
    double left = Double.POSITIVE_INFINITY;
    double bottom = left;
    double right = Double.NEGATIVE_INFINITY;
    double top = right;
    for (int i = from; i < to; i++) {
      left = Math.min(left, xs[i]);
      right = Math.max(right, xs[i]);
      bottom = Math.min(bottom, ys[i]);
      top = Math.max(top, ys[i]);
    }
    return new Box(left, bottom, right, top);
  }

  /** Moves the points below the middle to the front, and returns where the others start. */
  private int partition(double[] axis, int from, int to, double middle) {
    int cut = from;
    for (int i = from; i < to; i++) {
      if (axis[i] < middle) {
        Collections.swap(items, i, cut);
        swap(xs, i, cut);
        swap(ys, i, cut);
        cut++;
      }
    }
    return cut;
  }

  private static void swap(double[] values, int first, int second) {
    double held = values[first];
    values[first] = values[second];
    values[second] = held;
  }

  /** Passes each point in the box. */
  void search(Box box, Consumer<T> found) {
    search(root, box, found);
  }

  private void search(Node node, Box box, Consumer<T> found) {
    if (!node.bounds.meets(box)) {
      return;
    }
    if (node.quadrants.isEmpty()) {
      for (int i = node.from; i < node.to; i++) {
        if (box.contains(xs[i], ys[i])) {
          found.accept(items.get(i));
        }
      }
    }
    for (int i = 0; i < node.quadrants.size(); i++) {
      search(node.quadrants.get(i), box, found);
    }
  }

  /** About how many points are in the box. It looks only at the top of the tree. */
  double estimate(Box box) {
    return xs.length == 0 ? 0 : estimate(root, box);
  }

  private double estimate(Node node, Box box) {
    if (!node.bounds.meets(box)) {
      return 0;
    }
    int count = node.to - node.from;
    double share = node.bounds.shareIn(box);
    if (share == 1 || node.quadrants.isEmpty() || count < ESTIMATE_GRAIN * xs.length) {
      return share * count;
    }
    double sum = 0;
    for (int i = 0; i < node.quadrants.size(); i++) {
      sum += estimate(node.quadrants.get(i), box);
    }
    return sum;
  }

  /** All points. Those that are close in the list tend to be close on the map. */
  List<T> points() {
    return Collections.unmodifiableList(items);
  }

  Box bounds() {
    return root.bounds;
  }
}
