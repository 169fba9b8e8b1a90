package org.carpool.core.invariant.check;

import java.util.Collections;
import java.util.List;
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
    UNTRIED;

    public boolean isFailure() {
      return this == REFUTED || this == WRONG_FILTER;
    }
  }

  /** One line that counts outcomes. */
  public static String summary(List<Outcome> outcomes) {
    return Collections.frequency(outcomes, Outcome.PASSED)
        + " passed, "
        + outcomes.stream().filter(Outcome::isFailure).count()
        + " failed, "
        + Collections.frequency(outcomes, Outcome.UNTRIED)
        + " could not be tried";
  }

  static String head(Outcome outcome, int trials) {
    return switch (outcome) {
      case PASSED ->
          trials == 0 ? "passed" : "passed " + trials + (trials == 1 ? " trial" : " trials");
      case REFUTED -> "FAILED: it is false";
      case WRONG_FILTER -> "FAILED: a filter picks the wrong rows";
      case UNTRIED -> "could not be tried";
    };
  }

  @Override
  public String toString() {
    StringBuilder text =
        new StringBuilder(invariant.origin() + ": " + head(outcome, trials) + "\n  " + invariant);
    details.forEach(line -> text.append("\n    ").append(line));
    return text.toString();
  }
}
