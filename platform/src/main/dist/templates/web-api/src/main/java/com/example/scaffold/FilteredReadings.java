package com.example.scaffold;

import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.carpool.api.Operator;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Filter;

/** Rung 2: invariants and a filter. One call now serves those that it contains. */
class FilteredReadings extends Readings {
  FilteredReadings(WebApi api) {
    super(api);
  }

  @Override
  String invariants() {
    return """
        F' <= F and T <= T' =>
          in(X, self:readings(S, F, T)) subset in(Y, self:readings(S, F', T'));

        F <= F' and F' <= T and T <= T' =>
          in(X, self:readings(S, F, T)) union in(Y, self:readings(S, F', T'))
          = in(Z, self:readings(S, F, T'));
        """;
  }

  @Override
  public Optional<Filter> filter(Arguments arguments) {
    return Optional.of(
        Filter.where("station", Operator.EQUAL, arguments.text(0))
            .and(Filter.between("day", arguments.get(1), arguments.get(2))));
  }

  @Override
  public List<Arguments> samples() {
    return List.of(
        Arguments.of("oslo", LocalDate.of(2024, 1, 1), LocalDate.of(2024, 1, 31)),
        Arguments.of("oslo", LocalDate.of(2024, 1, 20), LocalDate.of(2024, 5, 10)),
        Arguments.of("bergen", LocalDate.of(2024, 1, 1), LocalDate.of(2024, 1, 31)));
  }
}
