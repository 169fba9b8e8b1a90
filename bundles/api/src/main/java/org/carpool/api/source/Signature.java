package org.carpool.api.source;

import org.carpool.api.Schema;
import org.carpool.api.Type;

/**
 * A code call's name and parameters. The engine converts each argument with {@link Type#convert}.
 * Only a parameter of type {@link Type#ANY} is ever null: a null for any other leaves a read
 * without rows, and is an error for an effect.
 */
public final class Signature {
  private final String name;
  private final Schema parameters;

  private Signature(String name, Schema parameters) {
    this.name = name;
    this.parameters = parameters;
  }

  /** A signature without parameters. */
  public static Signature of(String name) {
    return new Signature(name, Schema.builder().build());
  }

  /** This signature with one more parameter. */
  public Signature with(String parameter, Type type) {
    Schema.Builder longer = Schema.builder();
    for (int i = 0; i < parameters.size(); i++) {
      longer.add(parameters.names().get(i), parameters.type(i));
    }
    return new Signature(name, longer.add(parameter, type).build());
  }

  public String name() {
    return name;
  }

  public Schema parameters() {
    return parameters;
  }

  @Override
  public String toString() {
    return name + "(" + String.join(", ", parameters.names()) + ")";
  }
}
