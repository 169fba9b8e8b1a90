package org.carpool.quadtree.internal;

/** A rectangle with inclusive, perhaps infinite, bounds. With a NaN bound it holds nothing. */
record Box(double left, double bottom, double right, double top) {
  boolean contains(double x, double y) {
    return left <= x && x <= right && bottom <= y && y <= top;
  }

  boolean meets(Box other) {
    return left <= other.right && other.left <= right && bottom <= other.top && other.bottom <= top;
  }

  /** The share of this finite box that another, which meets it, covers. */
  double shareIn(Box other) {
    return share(left, right, other.left, other.right)
        * share(bottom, top, other.bottom, other.top);
  }

  private static double share(double low, double high, double from, double to) {
    return low == high ? 1 : Math.max(0, Math.min(high, to) - Math.max(low, from)) / (high - low);
  }
}
