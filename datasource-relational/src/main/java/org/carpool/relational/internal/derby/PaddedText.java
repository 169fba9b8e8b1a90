package org.carpool.relational.internal.derby;

import org.carpool.api.Operator;
import org.carpool.api.Type;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.Domain;

/** Text that Derby compares: it fills the shorter side with spaces, and orders by UTF-16. */
record PaddedText(Agreement agreement) implements Domain {
  /** How far Derby agrees with the engine, if it meets this text. */
  static Agreement agreementOn(String text) {
    if (text.endsWith(" ")) {
      return Agreement.LOOSE_EQUALITY;
    }
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < ' ' || Character.isSurrogate(text.charAt(i))) {
        return Agreement.EQUALITY;
      }
    }
    return Agreement.ORDER;
  }

  @Override
  public Type type() {
    return Type.TEXT;
  }

  /** Only where the engine picks rows does it have to drop the spaces, as Derby would. */
  @Override
  public Object canonical(Object value) {
    String text = (String) Type.TEXT.convert(value);
    int end = text.length();
    while (agreement.reproduces(Operator.EQUAL) && end > 0 && text.charAt(end - 1) == ' ') {
      end--;
    }
    return text.substring(0, end);
  }

  @Override
  public Agreement agreement(Object value) {
    return agreement.atMost(agreementOn((String) value));
  }
}
