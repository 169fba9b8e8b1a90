package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The most general substitution that makes some symbols equal. The lowest variable stays. */
final class Unifier implements Substitution {
  private final @Nullable Symbol[] replaced;

  Unifier(int variables) {
    this(new Symbol[variables]);
  }

  private Unifier(@Nullable Symbol[] replaced) {
    this.replaced = replaced;
  }

  Unifier copy() {
    return new Unifier(replaced.clone());
  }

  @Override
  public Symbol apply(Symbol symbol) {
    Symbol next = symbol.isVariable() ? replaced[symbol.number()] : null;
    return next == null ? symbol : apply(next);
  }

  /** False if the two are different constants. */
  boolean unify(Symbol first, Symbol second) {
    Symbol left = apply(first);
    Symbol right = apply(second);
    if (left.equals(right)) {
      return true;
    }
    // A constant's number is below that of every variable.
    Symbol higher = left.number() > right.number() ? left : right;
    if (higher.isVariable()) {
      replaced[higher.number()] = higher.equals(left) ? right : left;
    }
    return higher.isVariable();
  }

  boolean unify(Side.Leaf first, Side.Leaf second) {
    if (!first.shape().equals(second.shape())) {
      return false;
    }
    for (int i = 0; i < first.arguments().size(); i++) {
      if (!unify(first.arguments().get(i), second.arguments().get(i))) {
        return false;
      }
    }
    return true;
  }

  /**
   * The unifiers that lay some leaves of one side on leaves of the other. They are candidates:
   * whether one side then implies the other is for {@link ChkImp} to say.
   */
  List<Unifier> overlay(Side first, Side second) {
    List<Side.Leaf> some = first.leaves();
    List<Side.Leaf> others = second.leaves();
    List<Unifier> found = new ArrayList<>();
    if (some.size() >= others.size()) {
      overlay(some, others, 0, found);
    } else {
      overlay(others, some, 0, found);
    }
    return found;
  }

  private void overlay(List<Side.Leaf> many, List<Side.Leaf> few, int taken, List<Unifier> found) {
    if (many.isEmpty()) {
      if (taken != 0) {
        found.add(this);
      }
      return;
    }
    List<Side.Leaf> rest = many.subList(1, many.size());
    overlay(rest, few, taken, found);
    for (int i = 0; i < few.size(); i++) {
      if (few.size() == 1 || (taken & 1 << i) == 0) {
        Unifier further = copy();
        if (further.unify(many.get(0), few.get(i))) {
          further.overlay(rest, few, taken | 1 << i, found);
        }
      }
    }
  }
}
