package org.carpool.core.cceg;

import java.util.List;
import org.carpool.api.Operator;
import org.carpool.core.syntax.Query;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * A request in the form that is executed: calls, which each fill a slot, and tests. Variables bound
 * by {@code =} are replaced by what they stand for, membership is a call and an equality, and a
 * call that is an argument has a slot of its own. Operands are named by their index in {@link
 * #operands}. A set of slots is a long with a bit for each.
 *
 * @param sources the names of all sources called, sorted
 */
public record Program(
    Query query,
    List<Operand> operands,
    List<Step> steps,
    List<Test> tests,
    List<Integer> head,
    List<String> sources) {

  /** The most calls in a request: a long has no more bits. */
  public static final int MAX_CALLS = Long.SIZE;

  /**
   * A call. Its slot is its index, and comes after those of its inputs.
   *
   * @param inputs the slots that its arguments read
   * @param gathers whether the slot holds all the rows as one set, not each in turn
   * @param fields the fields that the request reads of a row; null if it uses rows whole
   */
  public record Step(
      Term.Invocation call,
      List<Integer> arguments,
      long inputs,
      boolean gathers,
      @Nullable List<String> fields) {}

  /**
   * A comparison, or a test for null.
   *
   * @param operator null in a test for null, whose two sides are the same operand
   * @param wantsNull what a test for null looks for
   */
  public record Test(
      int left, @Nullable Operator operator, int right, boolean wantsNull, long slots) {}

  /** The set of every slot. */
  public long allSlots() {
    return steps.isEmpty() ? 0 : -1L >>> (Long.SIZE - steps.size());
  }
}
