package org.carpool.core.syntax;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Reads what both languages share: terms, conjuncts and their conjunctions. */
final class ConjunctParser {
  static final int MAX_NESTING = 32;
  static final int MAX_CONJUNCTS = 256;
  private static final int MAX_ARGUMENTS = 64;
  private static final int MAX_NUMBER_LENGTH = 1000;
  private static final int MAX_QUOTED_LENGTH = 40;
  private static final Set<String> OPERATORS = Set.of("=", "!=", "<>", "<", "<=", ">", ">=");

  private final String text;
  private final Lexer lexer;
  private final boolean inRequest;
  private Token current;
  private @Nullable Token following;
  private int consumedEnd;
  private int depth;

  /** Only a request's terms keep their positions, and only a request has parameters. */
  ConjunctParser(String text, boolean inRequest) {
    this.text = text;
    this.lexer = new Lexer(text);
    this.inRequest = inRequest;
    this.current = lexer.next();
  }

  Token peek() {
    return current;
  }

  Token peekSecond() {
    if (following == null) {
      following = lexer.next();
    }
    return following;
  }

  Token take() {
    Token taken = current;
    consumedEnd = taken.end();
    current = peekSecond();
    following = null;
    return taken;
  }

  boolean accept(String spelling) {
    boolean found = current.is(spelling);
    if (found) {
      take();
    }
    return found;
  }

  void expect(String spelling, String expectation) {
    if (!accept(spelling)) {
      throw unexpected(expectation);
    }
  }

  boolean atEnd() {
    return current.kind() == Token.Kind.END;
  }

  /** The text from a token to the last one taken. */
  String textFrom(Token first) {
    return text.substring(first.start(), consumedEnd);
  }

  Fault unexpected(String expectation) {
    String found =
        text.substring(
            current.start(), Math.min(current.end(), current.start() + MAX_QUOTED_LENGTH));
    String what = current.kind() == Token.Kind.STRING ? found : Values.print(found);
    return new Fault(
        ErrorCode.SYNTAX,
        current.position(),
        "expected " + expectation + ", but " + (atEnd() ? "the text ends" : "found " + what));
  }

  /** Reads something that may nest, within the limit. */
  <T> T nested(Supplier<T> inner) {
    limit(++depth, MAX_NESTING, "levels of nesting");
    T result = inner.get();
    depth--;
    return result;
  }

  /** Reads one or more items with a separator between them. */
  <T> List<T> separated(String separator, int most, String what, Supplier<T> item) {
    List<T> items = new ArrayList<>();
    do {
      limit(items.size() + 1, most, what);
      items.add(item.get());
    } while (accept(separator));
    return List.copyOf(items);
  }

  void limit(int count, int most, String what) {
    if (count > most) {
      throw new Fault(ErrorCode.TOO_LARGE, current.position(), "more than " + most + " " + what);
    }
  }

  List<Conjunct> conjunction() {
    return separated("&", MAX_CONJUNCTS, "conjuncts", this::conjunct);
  }

  private Conjunct conjunct() {
    if (current.is("in") && peekSecond().is("(")) {
      take();
      take();
      Term element = value();
      expect(",", "a comma before the code call");
      Term.Invocation call = invocation();
      expect(")", "a ) to close in(");
      return new Conjunct.In(element, call);
    } else if (atOperator()) {
      return prefixComparison();
    }
    Term left = value();
    if (accept("is")) {
      boolean wantsNull = !accept("not");
      expect("null", "null or not null");
      return new Conjunct.NullTest(left, wantsNull);
    }
    Operator operator = operator();
    return new Conjunct.Compare(left, operator, value());
  }

  Conjunct.Compare prefixComparison() {
    Operator operator = operator();
    expect("(", "a ( after a comparison that is written first");
    Term left = value();
    expect(",", "a comma");
    Term right = value();
    expect(")", "a ) to close the comparison");
    return new Conjunct.Compare(left, operator, right);
  }

  boolean atOperator() {
    return current.kind() == Token.Kind.SYMBOL && OPERATORS.contains(current.text());
  }

  Operator operator() {
    if (!atOperator()) {
      throw unexpected("one of = != < <= > >=");
    }
    return Operator.parse(take().text());
  }

  private boolean atInvocation() {
    return current.isName() && peekSecond().is(":");
  }

  private Term.Invocation invocation() {
    if (!atInvocation()) {
      throw unexpected("a code call, written source:function(...)");
    }
    Token source = take();
    take();
    if (!current.isName() || current.kind() == Token.Kind.STRING) {
      throw unexpected("a function's name");
    }
    String function = take().text();
    expect("(", "a ( after the function's name");
    List<Term> arguments =
        current.is(")") ? List.of() : separated(",", MAX_ARGUMENTS, "arguments", this::argument);
    expect(")", "a comma or a ) in the arguments");
    return new Term.Invocation(source.text(), function, arguments, place(source));
  }

  private Term argument() {
    return atInvocation() ? nested(this::invocation) : value();
  }

  /** Any term but a call. */
  Term value() {
    if (atInvocation()) {
      throw new Fault(
          ErrorCode.SYNTAX,
          current.position(),
          "a code call cannot stand here. Bind its rows with in(X, ...), and use X");
    }
    Position position = place(current);
    return switch (current.kind()) {
      case VARIABLE -> variable();
      case STRING -> new Term.Constant(take().text(), position);
      case NUMBER -> new Term.Constant(number(take()), position);
      case WORD -> new Term.Constant(word(take().text()), position);
      case PARAMETER -> {
        if (!inRequest) {
          throw unexpected("a variable or a constant");
        }
        yield new Term.Parameter(take().text().substring(1), position);
      }
      case SYMBOL, END -> throw unexpected("a value or a variable");
    };
  }

  private Term variable() {
    Token root = take();
    List<String> fields = new ArrayList<>();
    while (accept(".")) {
      if (!current.isName()) {
        throw unexpected("a field's name, in double quotes unless it is a plain word");
      }
      limit(fields.size() + 1, MAX_NESTING, "fields in a path");
      fields.add(take().text());
    }
    return new Term.Variable(root.text(), List.copyOf(fields), place(root));
  }

  private static @Nullable Object word(String word) {
    return switch (word) {
      case "true" -> true;
      case "false" -> false;
      case "null" -> null;
      default -> word;
    };
  }

  private static @Nullable Object number(Token token) {
    String digits = token.text();
    int zeros = digits.endsWith("K") ? 3 : digits.endsWith("M") ? 6 : 0;
    if (digits.length() > MAX_NUMBER_LENGTH) {
      throw new Fault(
          ErrorCode.TOO_LARGE, token.position(), "more than " + MAX_NUMBER_LENGTH + " digits");
    }
    try {
      BigDecimal number =
          new BigDecimal(digits.substring(0, digits.length() - (zeros > 0 ? 1 : 0)));
      Object value = requireNonNull(Values.of(number.scaleByPowerOfTen(zeros)));
      return zeros == 0 && number.scale() > 0 ? value : Type.DECIMAL.convert(value);
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new Fault(ErrorCode.TOO_LARGE, token.position(), "this number's exponent is too large");
    }
  }

  private Position place(Token token) {
    return inRequest ? token.position() : Position.NONE;
  }
}
