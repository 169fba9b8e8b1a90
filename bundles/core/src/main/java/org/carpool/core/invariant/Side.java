package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An invariant expression over numbered variables. */
sealed interface Side {
  /** The atomic expressions, from left to right. */
  List<Leaf> leaves();

  /** This side with its leaves replaced, from left to right. */
  Side map(Function<Leaf, Side> change);

  Side under(Substitution substitution);

  /** Whether this is a lone call. */
  default boolean isCall() {
    return this instanceof Leaf leaf && leaf.shape().isCall();
  }

  /** A code call condition: a shape, and what stands in its holes. */
  record Leaf(Shape shape, List<Symbol> arguments) implements Side {
    @Override
    public List<Leaf> leaves() {
      return List.of(this);
    }

    @Override
    public Side map(Function<Leaf, Side> change) {
      return change.apply(this);
    }

    @Override
    public Leaf under(Substitution substitution) {
      List<Symbol> changed = new ArrayList<>(arguments.size());
      for (int i = 0; i < arguments.size(); i++) {
        changed.add(substitution.apply(arguments.get(i)));
      }
      return new Leaf(shape, changed);
    }

    /** A quick test: false if the two cannot unify, whatever their variables. */
    boolean resembles(Leaf other) {
      if (!shape.equals(other.shape)) {
        return false;
      }
      for (int i = 0; i < arguments.size(); i++) {
        Symbol mine = arguments.get(i);
        Symbol theirs = other.arguments.get(i);
        if (!mine.isVariable() && !theirs.isVariable() && !mine.equals(theirs)) {
          return false;
        }
      }
      return true;
    }

    // Written out, because a cold JVM takes long to link a record's own.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Leaf that
          && shape.equals(that.shape)
          && arguments.equals(that.arguments);
    }

    @Override
    public int hashCode() {
      return 31 * shape.hashCode() + arguments.hashCode();
    }
  }

  /** A union or an intersection. */
  record Join(boolean isUnion, Side left, Side right) implements Side {
    @Override
    public List<Leaf> leaves() {
      List<Leaf> leaves = new ArrayList<>(left.leaves());
      leaves.addAll(right.leaves());
      return leaves;
    }

    @Override
    public Side map(Function<Leaf, Side> change) {
      return new Join(isUnion, left.map(change), right.map(change));
    }

    @Override
    public Side under(Substitution substitution) {
      return new Join(isUnion, left.under(substitution), right.under(substitution));
    }
  }
}
