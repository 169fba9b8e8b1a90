package org.carpool.core.syntax;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A parsed request.
 *
 * @param name null if it has no head
 * @param columns the head's terms as they were spelled, or else the root variables
 */
public record Query(
    @Nullable String name, List<String> columns, List<Term> head, List<Conjunct> body) {
  @Override
  public String toString() {
    String condition = body.stream().map(Conjunct::toString).collect(Collectors.joining(" & "));
    return name == null ? condition : name + "(" + String.join(", ", columns) + ") :- " + condition;
  }
}
