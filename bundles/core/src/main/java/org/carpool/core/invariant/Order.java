package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.List;
import org.carpool.api.Operator;
import org.carpool.api.Type;
import org.carpool.api.Values;

/**
 * All that follows from a conjunction of comparisons.
 *
 * <p>Values are only partly ordered: those of different families never compare, and one that its
 * source marks as unordered only equals itself. So it takes a chain of comparisons between two
 * symbols to know that one of {@code < = >} holds of them. No gap is assumed between two values,
 * and none is ruled out. Text constants are not ordered, since a source may read them as dates.
 */
final class Order {
  private static final byte UNKNOWN = 0;
  private static final byte AT_MOST = 1;
  private static final byte LESS = 2;
  private static final int MAX_SPLITS = 5;
  private static final List<Operator> TRICHOTOMY =
      List.of(Operator.LESS, Operator.EQUAL, Operator.GREATER);

  private final List<Bound> bounds;
  private final List<Symbol> symbols = new ArrayList<>();
  private final byte[][] known;

  /** Equal for symbols that a chain of comparisons links. */
  private final int[] chain;

  private final boolean satisfiable;

  Order(List<Bound> bounds) {
    this.bounds = bounds;
    for (Bound bound : bounds) {
      enter(bound.left());
      enter(bound.right());
    }
    int size = symbols.size();
    known = new byte[size][size];
    chain = new int[size];
    for (int i = 0; i < size; i++) {
      chain[i] = i;
    }
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        link(i, j, evident(symbols.get(i), symbols.get(j)));
      }
    }
    for (Bound bound : bounds) {
      int left = symbols.indexOf(bound.left());
      int right = symbols.indexOf(bound.right());
      if (bound.operator() != Operator.NOT_EQUAL) {
        link(left, right, bound.operator() == Operator.LESS ? LESS : AT_MOST);
      }
      if (bound.operator() == Operator.EQUAL) {
        link(right, left, AT_MOST);
      }
    }
    close();
    if (sharpen()) {
      close();
    }
    satisfiable = isConsistent();
  }

  private void enter(Symbol symbol) {
    if (!symbols.contains(symbol)) {
      symbols.add(symbol);
    }
  }

  private static byte evident(Symbol left, Symbol right) {
    if (left.equals(right)) {
      return AT_MOST;
    }
    return left.value() instanceof Number x
            && right.value() instanceof Number y
            && Values.compare(x, y) < 0
        ? LESS
        : UNKNOWN;
  }

  private void link(int from, int to, byte strength) {
    if (strength > known[from][to]) {
      known[from][to] = strength;
      int absorbed = chain[from];
      int kept = chain[to];
      for (int i = 0; absorbed != kept && i < chain.length; i++) {
        chain[i] = chain[i] == absorbed ? kept : chain[i];
      }
    }
  }

  private void close() {
    for (int via = 0; via < known.length; via++) {
      for (byte[] from : known) {
        for (int to = 0; from[via] != UNKNOWN && to < known.length; to++) {
          if (known[via][to] != UNKNOWN) {
            from[to] = (byte) Math.max(from[to], Math.max(from[via], known[via][to]));
          }
        }
      }
    }
  }

  /** What is at most another and differs from it is less. */
  private boolean sharpen() {
    boolean any = false;
    for (Bound bound : bounds) {
      if (bound.operator() == Operator.NOT_EQUAL) {
        int left = symbols.indexOf(bound.left());
        int right = symbols.indexOf(bound.right());
        link(left, right, known[left][right] == UNKNOWN ? UNKNOWN : LESS);
        link(right, left, known[right][left] == UNKNOWN ? UNKNOWN : LESS);
        any = true;
      }
    }
    return any;
  }

  private boolean isConsistent() {
    for (int i = 0; i < known.length; i++) {
      Symbol first = symbols.get(i);
      if (known[i][i] == LESS || first.isNull()) {
        return false;
      }
      for (int j = 0; j < i && !first.isVariable(); j++) {
        Symbol second = symbols.get(j);
        if (!second.isVariable()
            && chain[i] == chain[j]
            && (!ofOneFamily(first, second)
                || (known[i][j] != UNKNOWN && known[j][i] != UNKNOWN))) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean ofOneFamily(Symbol first, Symbol second) {
    return Type.of(first.value()).family() == Type.of(second.value()).family();
  }

  /** False only if no values meet the comparisons. */
  boolean isSatisfiable() {
    return satisfiable;
  }

  List<Bound> bounds() {
    return bounds;
  }

  /** The symbols that are compared. */
  List<Symbol> symbols() {
    return symbols;
  }

  boolean isAtMost(Symbol low, Symbol high) {
    return strength(low, high) != UNKNOWN;
  }

  boolean isLess(Symbol low, Symbol high) {
    return strength(low, high) == LESS;
  }

  boolean isEqual(Symbol one, Symbol other) {
    return isAtMost(one, other) && isAtMost(other, one);
  }

  private byte strength(Symbol left, Symbol right) {
    byte best = evident(left, right);
    int from = symbols.indexOf(left);
    int to = symbols.indexOf(right);
    if (best != UNKNOWN || (from < 0 && to < 0)) {
      return best;
    } else if (from >= 0 && to >= 0) {
      return known[from][to];
    }
    // A number that is not compared itself may lie beyond one that is.
    for (int via = 0; via < known.length; via++) {
      byte first = from < 0 ? evident(left, symbols.get(via)) : known[from][via];
      byte second = to < 0 ? evident(symbols.get(via), right) : known[via][to];
      if (first != UNKNOWN && second != UNKNOWN) {
        return LESS;
      }
    }
    return UNKNOWN;
  }

  boolean entails(Bound bound) {
    Symbol left = bound.left();
    Symbol right = bound.right();
    return switch (bound.operator()) {
      case LESS -> isLess(left, right);
      case AT_MOST -> isAtMost(left, right);
      case EQUAL -> isEqual(left, right);
      default -> differ(left, right);
    };
  }

  boolean entails(List<Bound> conjunction) {
    for (Bound bound : conjunction) {
      if (!entails(bound)) {
        return false;
      }
    }
    return true;
  }

  private boolean differ(Symbol left, Symbol right) {
    for (Bound bound : bounds) {
      if (bound.operator() == Operator.NOT_EQUAL
          && ((isEqual(bound.left(), left) && isEqual(bound.right(), right))
              || (isEqual(bound.left(), right) && isEqual(bound.right(), left)))) {
        return true;
      }
    }
    return isLess(left, right) || isLess(right, left) || areDifferentWords(left, right);
  }

  /** Two texts with digits might spell one date. */
  private static boolean areDifferentWords(Symbol left, Symbol right) {
    return left.value() instanceof String first
        && right.value() instanceof String second
        && !first.equals(second)
        && first.chars().noneMatch(Character::isDigit);
  }

  /** Whether one of {@code < = >} is sure to hold of the two. */
  boolean compares(Symbol left, Symbol right) {
    int first = chainOf(left);
    return first >= 0 && first == chainOf(right);
  }

  private int chainOf(Symbol symbol) {
    int at = symbols.indexOf(symbol);
    for (int i = 0; at < 0 && i < chain.length && symbol.value() instanceof Number; i++) {
      at = symbols.get(i).value() instanceof Number ? i : -1;
    }
    return at < 0 ? -1 : chain[at];
  }

  /** Whether some of the conjunctions holds wherever these comparisons do. */
  boolean entailsOneOf(List<List<Bound>> cases) {
    return entailsOneOf(cases, MAX_SPLITS);
  }

  private boolean entailsOneOf(List<List<Bound>> cases, int splits) {
    List<List<Bound>> open = new ArrayList<>();
    Bound undecided = null;
    for (List<Bound> conjunction : cases) {
      if (entails(conjunction)) {
        return true;
      } else if (mayCome(conjunction)) {
        open.add(conjunction);
        for (int i = 0; undecided == null; i++) {
          undecided = entails(conjunction.get(i)) ? null : conjunction.get(i);
        }
      }
    }
    if (undecided == null || open.size() < 2 || splits == 0) {
      return false;
    }
    for (Operator outcome : TRICHOTOMY) {
      Order branch =
          new Order(
              Bound.both(bounds, List.of(Bound.of(undecided.left(), outcome, undecided.right()))));
      if (branch.satisfiable && !branch.entailsOneOf(open, splits - 1)) {
        return false;
      }
    }
    return true;
  }

  /** Whether telling cases apart could prove a conjunction in one of them. */
  private boolean mayCome(List<Bound> conjunction) {
    for (Bound bound : conjunction) {
      Symbol left = bound.left();
      Symbol right = bound.right();
      boolean refuted =
          switch (bound.operator()) {
            case LESS -> isAtMost(right, left);
            case AT_MOST -> isLess(right, left);
            case EQUAL -> differ(left, right);
            default -> isEqual(left, right);
          };
      if (refuted || !(compares(left, right) || entails(bound))) {
        return false;
      }
    }
    return true;
  }
}
