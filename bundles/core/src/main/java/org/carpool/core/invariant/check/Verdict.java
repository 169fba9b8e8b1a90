package org.carpool.core.invariant.check;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.carpool.core.syntax.Invariant;

/**
 * What the trials of one invariant showed. Trials can refute an invariant; they never prove it.
 *
 * @param trials how many ran and had rows to compare
 * @param details lines for the user: the counterexample, or why it could not be tried
 */
public record Verdict(Invariant invariant, Outcome outcome, int trials, List<String> details) {
  /** How the trials ended. */
  public enum Outcome {
    /** No trial refuted it. */
    PASSED,
    /** It is false. */
    REFUTED,
    /** A filter picks the wrong rows from a call that it says contains another. */
    WRONG_FILTER,
    /** No trial could be made, or none had rows to compare. */
    UNTRIED
  }

  public boolean failed() {
    return outcome == Outcome.REFUTED || outcome == Outcome.WRONG_FILTER;
  }

  /** One line that counts the outcomes. */
  public static String summary(List<Verdict> verdicts) {
    Map<Outcome, Long> counts =
        verdicts.stream().collect(Collectors.groupingBy(Verdict::outcome, Collectors.counting()));
    return "%d passed, %d failed, %d could not be tried"
        .formatted(
            counts.getOrDefault(Outcome.PASSED, 0L),
            verdicts.stream().filter(Verdict::failed).count(),
            counts.getOrDefault(Outcome.UNTRIED, 0L));
  }

  @Override
  public String toString() {
    String head =
        switch (outcome) {
          case PASSED ->
              trials == 0 ? "passed" : "passed " + trials + (trials == 1 ? " trial" : " trials");
          case REFUTED -> "FAILED: it is false";
          case WRONG_FILTER -> "FAILED: a filter picks the wrong rows";
          case UNTRIED -> "could not be tried";
        };
    StringBuilder text = new StringBuilder(invariant.origin() + ": " + head + "\n  " + invariant);
    details.forEach(line -> text.append("\n    ").append(line));
    return text.toString();
  }
}
