package org.carpool.core.commonality;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.core.syntax.Invariant;
import org.jspecify.annotations.Nullable;

/**
 * One disjunct of an invariant, compiled against the functions that it names. Its equalities give a
 * grouping key, and its inequalities a sort order.
 */
public final class Rule {
  /** What follows when the rule holds. */
  public enum Kind {
    /** The two calls have the same rows. */
    EQUIVALENT,
    /** The right call contains the left. */
    IMPLIED,
    /** A third call contains both. */
    OVERLAPPING,
    /** A call that nobody need have asked for, with fewer arguments, contains the left. */
    WIDENED
  }

  /** A call whose arguments come from those of the calls that it contains. */
  record Template(Callee callee, List<Place> arguments) {
    @Nullable Object[] values(Arguments left, Arguments right) {
      @Nullable Object[] values = new Object[arguments.size()];
      for (int i = 0; i < values.length; i++) {
        values[i] = arguments.get(i).value(left, right);
      }
      return values;
    }

    /** Whether the source takes the values as they are, and orders them as the two calls do. */
    boolean isCanonical(Arguments left, Arguments right) {
      GroundCall call = bind(left, right);
      for (int i = 0; call != null && i < arguments.size(); i++) {
        Place place = arguments.get(i);
        if (Values.compare(call.arguments().get(i), place.value(left, right)) != 0
            || (place.isOrdered(left, right) && !call.arguments().isOrdered(i))) {
          return false;
        }
      }
      return call != null;
    }

    @Nullable GroundCall bind(Arguments left, Arguments right) {
      try {
        return callee.bind(values(left, right));
      } catch (CarpoolException e) {
        return null;
      }
    }
  }

  final Callee left;
  final Callee right;
  final List<Constraint> constraints;

  /** The constraints between the two calls that can be sorted by: equalities first. */
  final List<Constraint> links = new ArrayList<>();

  /** The constraints on one call that its family does not settle. */
  final List<Constraint> singles = new ArrayList<>();

  final @Nullable Template cover;

  /** The middle calls of a derived invariant. */
  final List<Template> through = new ArrayList<>();

  private final Kind kind;
  private final Invariant invariant;

  Rule(
      Kind kind,
      Invariant invariant,
      Callee left,
      Callee right,
      List<Constraint> constraints,
      @Nullable Template cover) {
    this.kind = kind;
    this.invariant = invariant;
    this.left = left;
    this.right = right;
    this.constraints = constraints;
    this.cover = cover;
    for (Constraint constraint : constraints) {
      if (constraint.linksBothCalls() && constraint.operator() != Operator.NOT_EQUAL) {
        links.add(constraint);
      } else if (!constraint.linksBothCalls() && !constraint.pins(constraint.first().side())) {
        singles.add(constraint);
      }
    }
    // Like with like, as low bound with low bound, sorts calls next to their neighbours.
    links.sort(
        Comparator.comparing((Constraint link) -> link.operator() != Operator.EQUAL)
            .thenComparing(link -> link.first().position() != link.second().position())
            .thenComparing(link -> link.first().position()));
  }

  /** False if it holds of identical calls only, which are merged anyway. */
  boolean relatesDistinctCalls() {
    long same =
        links.stream()
            .filter(
                link ->
                    link.operator() == Operator.EQUAL
                        && link.first().position() == link.second().position())
            .count();
    return left != right || same < left.signature().parameters().size();
  }

  public Kind kind() {
    return kind;
  }

  public Invariant invariant() {
    return invariant;
  }

  /** The paper's ApplyInvariant: whether the rule relates these two calls. */
  public boolean holds(GroundCall first, GroundCall second) {
    if (first.callee() != left || second.callee() != right) {
      return false;
    }
    for (int i = 0; i < constraints.size(); i++) {
      if (!constraints.get(i).holds(first.arguments(), second.arguments())) {
        return false;
      }
    }
    for (int i = 0; i < through.size(); i++) {
      if (!through.get(i).isCanonical(first.arguments(), second.arguments())) {
        return false;
      }
    }
    return first.obeysInvariants() && second.obeysInvariants();
  }

  /** The call that contains two of which the rule holds; null if its source refuses it. */
  public @Nullable GroundCall cover(GroundCall first, GroundCall second) {
    return cover == null ? null : cover.bind(first.arguments(), second.arguments());
  }

  /** Equal for calls that this rule widens to the same call, and cheaper to make than that call. */
  public Object coverKey(GroundCall call) {
    return Arguments.of(requireNonNull(cover).values(call.arguments(), call.arguments()));
  }

  /** Whether two calls have equal {@link #coverKey}s. */
  public boolean sharesCover(GroundCall one, GroundCall other) {
    List<Place> places = requireNonNull(cover).arguments();
    for (int i = 0; i < places.size(); i++) {
      Place place = places.get(i);
      if (!Objects.equals(
          place.value(one.arguments(), one.arguments()),
          place.value(other.arguments(), other.arguments()))) {
        return false;
      }
    }
    return true;
  }

  /** Equal for rules that say the same, whichever invariants they came from. */
  Object meaning() {
    return Arrays.asList(kind, left, right, Set.copyOf(constraints), cover);
  }
}
