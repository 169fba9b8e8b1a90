package org.carpool.core.template;

import org.carpool.api.Operator;
import org.carpool.api.source.Comparison;
import org.jspecify.annotations.Nullable;

/**
 * A test of a declared field against a fixed value, which can be indexed and pushed down.
 *
 * @param asMoment whether text has to be read as a timestamp first
 */
record Restriction(String field, Operator operator, int operand, boolean asMoment) {
  Comparison with(@Nullable Object[] fixed) {
    return new Comparison(
        field, operator, asMoment ? Typing.moment(operand, fixed[operand]) : fixed[operand]);
  }
}
