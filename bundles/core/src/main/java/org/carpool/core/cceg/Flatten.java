package org.carpool.core.cceg;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Fault;
import org.carpool.core.syntax.Query;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/** Turns a request's graph into a {@link Program}. */
public final class Flatten {
  private final Map<String, Operand> bound = new HashMap<>();
  private final List<Operand> operands = new ArrayList<>();
  private final List<Program.Step> steps = new ArrayList<>();
  private final List<Program.Test> tests = new ArrayList<>();

  /** Operands that are only given a name. They are checked, but their values are not needed. */
  private final BitSet aliases = new BitSet();

  private Flatten() {}

  /**
   * Compiles a request.
   *
   * @throws Fault if it is unsafe, or has too many calls
   */
  public static Program compile(Query query) {
    Flatten flat = new Flatten();
    CreateCceg.of(query).nodes().forEach(flat::add);
    List<Integer> head = query.head().stream().map(flat::operand).toList();
    List<Program.Step> steps = new ArrayList<>();
    Set<String> sources = new TreeSet<>();
    for (Program.Step step : flat.steps) {
      List<String> fields = step.gathers() ? null : flat.fieldsRead(steps.size());
      steps.add(
          new Program.Step(step.call(), step.arguments(), step.inputs(), step.gathers(), fields));
      sources.add(step.call().source());
    }
    return new Program(
        query,
        List.copyOf(flat.operands),
        List.copyOf(steps),
        List.copyOf(flat.tests),
        head,
        List.copyOf(sources));
  }

  private void add(Cceg.Node node) {
    String binds = node.binds();
    if (node.conjunct() instanceof Conjunct.In in) {
      Operand row = call(in.call(), false);
      if (binds != null) {
        bound.put(binds, row);
      } else {
        test(operand(in.element()), Operator.EQUAL, register(row), false);
      }
    } else if (node.conjunct() instanceof Conjunct.Compare compare) {
      if (binds != null) {
        boolean onLeft = compare.left() instanceof Term.Variable left && left.root().equals(binds);
        int value = operand(onLeft ? compare.right() : compare.left());
        aliases.set(value);
        bound.put(binds, operands.get(value));
      } else {
        test(operand(compare.left()), compare.operator(), operand(compare.right()), false);
      }
    } else if (node.conjunct() instanceof Conjunct.NullTest check) {
      int tested = operand(check.term());
      test(tested, null, tested, check.wantsNull());
    }
  }

  private void test(int left, @Nullable Operator operator, int right, boolean wantsNull) {
    long slots = operands.get(left).slots() | operands.get(right).slots();
    tests.add(new Program.Test(left, operator, right, wantsNull, slots));
  }

  private Operand call(Term.Invocation call, boolean gathers) {
    List<Integer> arguments = new ArrayList<>();
    long inputs = 0;
    for (Term argument : call.arguments()) {
      int index = operand(argument);
      arguments.add(index);
      inputs |= operands.get(index).slots();
    }
    if (steps.size() == Program.MAX_CALLS) {
      throw new Fault(
          ErrorCode.TOO_LARGE, call.position(), "more than " + Program.MAX_CALLS + " calls");
    }
    steps.add(new Program.Step(call, List.copyOf(arguments), inputs, gathers, null));
    return new Operand(steps.size() - 1, call, List.of(), call);
  }

  private int operand(Term term) {
    if (term instanceof Term.Invocation call) {
      return register(call(call, true));
    } else if (term instanceof Term.Variable variable) {
      Operand root = requireNonNull(bound.get(variable.root()));
      List<String> path = new ArrayList<>(root.fields());
      path.addAll(variable.fields());
      return register(new Operand(root.slot(), root.base(), List.copyOf(path), term));
    }
    return register(new Operand(-1, term, List.of(), term));
  }

  private int register(Operand operand) {
    operands.add(operand);
    return operands.size() - 1;
  }

  private @Nullable List<String> fieldsRead(int slot) {
    Set<String> fields = new TreeSet<>();
    for (int i = 0; i < operands.size(); i++) {
      Operand operand = operands.get(i);
      if (operand.slot() == slot && !operand.fields().isEmpty()) {
        fields.add(operand.fields().get(0));
      } else if (operand.slot() == slot && !aliases.get(i)) {
        return null;
      }
    }
    return List.copyOf(fields);
  }
}
