package org.carpool.quadtree.internal;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Signature;
import org.carpool.quadtree.internal.Region.Circle;
import org.carpool.quadtree.internal.Region.Rectangle;
import org.carpool.quadtree.internal.Region.Span;

/** The four code calls, as regions made from their arguments. */
enum Shape {
  RANGE("X Y Radius"),
  VERTICAL("Left Right"),
  HORIZONTAL("Bottom Top"),
  WINDOW("Left Bottom Right Top");

  private final String parameters;

  Shape(String parameters) {
    this.parameters = parameters;
  }

  Signature signature() {
    Signature signature = Signature.of(name().toLowerCase(Locale.ROOT)).with("M", Type.TEXT);
    for (String parameter : parameters.split(" ", -1)) {
      signature = signature.with(parameter, Type.DECIMAL);
    }
    return signature;
  }

  Region region(Arguments arguments) {
    return switch (this) {
      case RANGE ->
          new Circle(
              arguments.number(1).doubleValue(),
              arguments.number(2).doubleValue(),
              arguments.number(3).doubleValue());
      case VERTICAL -> new Rectangle(span(arguments, 1, 2), Span.ALL);
      case HORIZONTAL -> new Rectangle(Span.ALL, span(arguments, 1, 2));
      case WINDOW -> new Rectangle(span(arguments, 1, 3), span(arguments, 2, 4));
    };
  }

  private static Span span(Arguments arguments, int low, int high) {
    return new Span(arguments.number(low), arguments.number(high));
  }

  /** The arguments of the shape that reaches from a box's lower left corner to its upper right. */
  Arguments spanning(String map, Box box) {
    double diagonal = Math.hypot(box.right() - box.left(), box.top() - box.bottom());
    List<Double> numbers =
        switch (this) {
          case RANGE ->
              List.of(box.left(), box.bottom(), box.left() > box.right() ? -diagonal : diagonal);
          case VERTICAL -> List.of(box.left(), box.right());
          case HORIZONTAL -> List.of(box.bottom(), box.top());
          case WINDOW -> List.of(box.left(), box.bottom(), box.right(), box.top());
        };
    return Arguments.of(
        Stream.concat(Stream.of(map), numbers.stream().map(Type.DECIMAL::convert)).toArray());
  }
}
