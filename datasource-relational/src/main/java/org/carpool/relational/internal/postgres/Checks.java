package org.carpool.relational.internal.postgres;

import java.util.regex.Pattern;

/**
 * Recognises two CHECK constraints by their stored trees. Printing a constraint would lock its
 * table. A tree of a form that is not known here counts as no constraint, which is always safe.
 */
final class Checks {
  private static final String COLUMN = "\\{VAR [^{}]*}";

  /**
   * The operators are the built-in {@code <>} of numeric and of float8; the bytes are their NaN.
   */
  private static final Pattern NOT_NAN =
      Pattern.compile(
          "\\{OPEXPR :opno (?:1753|671) [^{}]*:args \\("
              + COLUMN
              + " \\{CONST [^{}]*:constvalue "
              + "(?:6 \\[ 24 0 0 0 0 (?:-64|192) ]|8 \\[ 0 0 0 0 0 0 (?:-8|248) 127 ])}\\)[^{}]*}");

  private static final Pattern IS_NULL =
      Pattern.compile("\\{NULLTEST :arg " + COLUMN + " :nulltesttype 0 [^{}]*}");

  private Checks() {}

  /** Whether it is {@code CHECK (column <> 'NaN')}. */
  static boolean excludesNan(String tree) {
    return NOT_NAN.matcher(tree).matches();
  }

  /** Whether it is {@code CHECK (column IS NULL)}. */
  static boolean requiresNull(String tree) {
    return IS_NULL.matcher(tree).matches();
  }
}
