package org.carpool.core.syntax;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** What stands for a value. */
public sealed interface Term {
  Position position();

  /** A value written out. */
  record Constant(@Nullable Object value, Position position) implements Term {
    public Constant(@Nullable Object value) {
      this(value, Position.NONE);
    }

    @Override
    public String toString() {
      return Values.print(value);
    }
  }

  /** {@code $name}: a value that comes with the request. */
  record Parameter(String name, Position position) implements Term {
    @Override
    public String toString() {
      return "$" + name;
    }
  }

  /** A root variable, followed by the fields of a path if it has any. */
  record Variable(String root, List<String> fields, Position position) implements Term {
    public Variable(String root) {
      this(root, List.of(), Position.NONE);
    }

    public boolean isRoot() {
      return fields.isEmpty();
    }

    @Override
    public String toString() {
      return fields.stream().map(field -> "." + Lexer.spell(field)).reduce(root, String::concat);
    }
  }

  /** {@code source:function(arguments)}. As an argument it stands for all its rows. */
  record Invocation(String source, String function, List<Term> arguments, Position position)
      implements Term {
    @Override
    public String toString() {
      return arguments.stream()
          .map(Term::toString)
          .collect(Collectors.joining(", ", Lexer.spell(source) + ":" + function + "(", ")"));
    }
  }

  /** The variables in this term, from left to right. */
  default Stream<Variable> variables() {
    if (this instanceof Invocation call) {
      return call.arguments().stream().flatMap(Term::variables);
    }
    return this instanceof Variable variable ? Stream.of(variable) : Stream.empty();
  }
}
