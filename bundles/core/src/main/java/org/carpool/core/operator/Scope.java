package org.carpool.core.operator;

import java.util.ArrayList;
import java.util.List;
import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.Rules;
import org.carpool.core.template.Template;
import org.carpool.core.template.Typing;
import org.jspecify.annotations.Nullable;

/**
 * What all operators of one step share. A cohort's members are numbered from zero.
 *
 * @param fixed for each member, the values of its fixed operands
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Scope(
    Template template, Typing typing, @Nullable Object[][] fixed, Rules rules, Meter meter) {
  public int members() {
    return fixed.length;
  }

  /** The value of an operand in one of a member's tuples. */
  public @Nullable Object value(int operand, int member, Tuples tuples, int place) {
    int slot = template.slotOf(operand);
    return slot < 0
        ? fixed[member][operand]
        : template.path(operand).read(tuples.column(slot)[place]);
  }

  /** The values of an operand in all of a member's tuples. */
  public List<@Nullable Object> values(int operand, int member, Tuples tuples) {
    List<@Nullable Object> values = new ArrayList<>(tuples.size());
    for (int place = tuples.from; place < tuples.to; place++) {
      values.add(value(operand, member, tuples, place));
    }
    return values;
  }

  /** Applies a checked test to one of a member's tuples. */
  public boolean holds(Program.Test test, int member, Tuples tuples, int place) {
    return typing.holds(
        test,
        value(test.left(), member, tuples, place),
        value(test.right(), member, tuples, place));
  }
}
