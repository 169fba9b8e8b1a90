package org.carpool.core.execute;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.core.cceg.Operand;
import org.carpool.core.cceg.Program;
import org.carpool.core.syntax.Fault;
import org.carpool.core.syntax.Term;

/**
 * A parsed request with what each of its runs would otherwise work out again. It holds no source.
 */
final class Prepared {
  final Program program;
  final Operand[] operands;
  final FieldPath[] paths;
  final Program.Step[] steps;
  final Program.Test[] tests;
  final int[] head;

  /** For each slot, the operands that start at it. */
  final int[][] operandsOf;

  /** For each slot, the tests that compare one of its fields with a fixed value. */
  final int[][] restrictionsOf;

  /** The tests that equate a field of one slot with a field of another. */
  final int[] equiJoins;

  Prepared(Program program) {
    this.program = program;
    operands = program.operands().toArray(new Operand[0]);
    steps = program.steps().toArray(new Program.Step[0]);
    tests = program.tests().toArray(new Program.Test[0]);
    head = program.head().stream().mapToInt(Integer::intValue).toArray();
    paths = new FieldPath[operands.length];
    Arrays.setAll(paths, i -> new FieldPath(operands[i].fields()));
    operandsOf = new int[steps.length][];
    Arrays.setAll(operandsOf, slot -> where(operands.length, i -> operands[i].slot() == slot));
    restrictionsOf = new int[steps.length][];
    Arrays.setAll(
        restrictionsOf,
        slot -> where(tests.length, i -> tests[i].slots() == 1L << slot && restricts(tests[i])));
    equiJoins = where(tests.length, i -> joinsFields(tests[i]));
  }

  private static int[] where(int count, IntPredicate wanted) {
    return IntStream.range(0, count).filter(wanted).toArray();
  }

  private boolean restricts(Program.Test test) {
    Operand left = operands[test.left()];
    Operand right = operands[test.right()];
    return test.operator() != null
        && ((left.isFixed() && isField(right)) || (right.isFixed() && isField(left)));
  }

  private boolean joinsFields(Program.Test test) {
    return test.operator() == Operator.EQUAL
        && Long.bitCount(test.slots()) == 2
        && isField(operands[test.left()])
        && isField(operands[test.right()]);
  }

  private static boolean isField(Operand operand) {
    return !operand.isFixed() && operand.fields().size() == 1;
  }

  /** The side of a test that starts at one of the given slots. */
  int side(Program.Test test, long slots) {
    return (operands[test.left()].slots() & slots) != 0 ? test.left() : test.right();
  }

  /** An error about an operand, at its place in the request. */
  Fault fault(int operand, CarpoolException cause) {
    Term term = operands[operand].term();
    return new Fault(cause.code(), term.position(), term + ": " + cause.getMessage());
  }
}
