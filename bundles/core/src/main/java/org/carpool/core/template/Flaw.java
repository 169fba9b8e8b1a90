package org.carpool.core.template;

import java.util.function.Function;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.core.cceg.Program;
import org.carpool.core.syntax.Fault;
import org.carpool.core.syntax.Position;

/**
 * An error in evaluating a template. Requests of one template differ in their constants and in
 * where their parts stand, so it is put into words only for the request that is told.
 */
public final class Flaw extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final ErrorCode code;
  private final transient Function<Program, Position> place;
  private final transient Function<Program, String> reason;

  Flaw(ErrorCode code, Function<Program, Position> place, Function<Program, String> reason) {
    super(null, null, false, false);
    this.code = code;
    this.place = place;
    this.reason = reason;
  }

  /** An error of the call in a slot. */
  public static Flaw ofCall(int slot, CarpoolException cause) {
    return new Flaw(
        cause.code(), own -> own.steps().get(slot).call().position(), own -> cause.getMessage());
  }

  /** An error at an operand, whose words begin with that operand. */
  static Flaw ofOperand(int operand, ErrorCode code, String reason) {
    return at(operand, code, own -> own.operands().get(operand) + ": " + reason);
  }

  static Flaw at(int operand, ErrorCode code, Function<Program, String> reason) {
    return new Flaw(code, own -> own.operands().get(operand).term().position(), reason);
  }

  public ErrorCode code() {
    return code;
  }

  /** The error in the words and at the place of one request's own text. */
  public Fault in(String text) {
    Program own = Template.compile(text);
    return new Fault(code, place.apply(own), reason.apply(own));
  }
}
