package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import org.carpool.api.Operator;
import org.carpool.core.cceg.Program;
import org.carpool.core.merge.IntList;
import org.jspecify.annotations.Nullable;

/** What a request has bound so far, as components, and the tests that join and thin them. */
final class Bindings {
  private final Run run;
  private final Prepared prepared;
  private final Typing typing;
  private final List<Component> components = new ArrayList<>(2);

  Bindings(Run run, Typing typing) {
    this.run = run;
    this.prepared = run.prepared();
    this.typing = typing;
  }

  void add(Component component) {
    components.add(component);
  }

  void replace(Component before, Component after) {
    components.set(components.indexOf(before), after);
  }

  /** The component that holds one of some slots; null if none is bound. */
  @Nullable Component find(long slots) {
    for (int i = 0; i < components.size(); i++) {
      if ((components.get(i).slots & slots) != 0) {
        return components.get(i);
      }
    }
    return null;
  }

  boolean isEmpty() {
    for (int i = 0; i < components.size(); i++) {
      if (components.get(i).tuples().size == 0) {
        return true;
      }
    }
    return false;
  }

  /** One component with all of some bound slots: the cross product, if they are apart. */
  Component gather(long slots) {
    Component all = requireNonNull(find(slots));
    for (Component next = find(slots & ~all.slots); next != null; next = find(slots & ~all.slots)) {
      all = merge(all, next, new Join(run, typing, all, next, List.of()).compute());
    }
    return all;
  }

  /**
   * Applies checked tests on bound slots. Those within a component thin it first; then the smallest
   * pair that an equality links is joined, and so on.
   *
   * @param joiner makes the tuples of a join, given the slots of both its sides
   */
  void apply(List<Program.Test> tests, BiFunction<Join, Long, Tuples> joiner) {
    List<Program.Test> open = new ArrayList<>(tests.size());
    for (Program.Test test : tests) {
      Component home = requireNonNull(find(test.slots()));
      if ((test.slots() & ~home.slots) == 0) {
        replace(home, new Component(home.slots, thin(home.tuples(), test)));
      } else {
        open.add(test);
      }
    }
    while (!open.isEmpty()) {
      Program.Test best =
          open.size() == 1
              ? open.get(0)
              : Collections.min(open, Comparator.comparingDouble(this::effort));
      Component one = side(best.left());
      Component other = side(best.right());
      long both = one.slots | other.slots;
      List<Program.Test> links = new ArrayList<>(1);
      open.removeIf(test -> (test.slots() & ~both) == 0 && links.add(test));
      merge(one, other, joiner.apply(new Join(run, typing, one, other, links), both));
    }
  }

  private Component side(int operand) {
    return requireNonNull(find(prepared.operands[operand].slots()));
  }

  private double effort(Program.Test test) {
    double pairs = (1.0 + side(test.left()).estimate()) * (1.0 + side(test.right()).estimate());
    return test.operator() == Operator.EQUAL ? -1 / pairs : pairs;
  }

  private Component merge(Component one, Component other, Tuples joined) {
    Component merged = new Component(one.slots | other.slots, joined);
    replace(one, merged);
    components.remove(other);
    return merged;
  }

  private Tuples thin(Tuples tuples, Program.Test test) {
    IntList kept = new IntList(Math.min(tuples.size, 256));
    for (int i = 0; i < tuples.size; i++) {
      if (holds(test, tuples, i)) {
        kept.add(i);
      }
    }
    return kept.size() == tuples.size ? tuples : tuples.pick(kept);
  }

  boolean holds(Program.Test test, Tuples tuples, int place) {
    Object left = typing.value(test.left(), tuples, place);
    return test.operator() == null
        ? (left == null) == test.wantsNull()
        : typing.compare(test, left, typing.value(test.right(), tuples, place));
  }
}
