package com.example.scaffold;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Hints;

/** Rung 3: a cost. The engine can now tell when days that nobody asked for are worth fetching. */
class EstimatedReadings extends FilteredReadings {
  private static final double MILLIS_PER_PAGE = 25;

  EstimatedReadings(WebApi api) {
    super(api);
  }

  @Override
  public Optional<Cost> estimate(Arguments arguments, Hints hints) {
    LocalDate from = (LocalDate) arguments.get(1);
    double days = Math.max(0, 1 + from.until((LocalDate) arguments.get(2), ChronoUnit.DAYS));
    return Optional.of(new Cost(MILLIS_PER_PAGE, MILLIS_PER_PAGE * days / WebApi.PAGE_SIZE, days));
  }

  @Override
  String invariants() {
    return super.invariants()
        + """
        F <= T and T < F' and F' <= T' =>
          in(X, self:readings(S, F, T)) union in(Y, self:readings(S, F', T'))
          subset in(Z, self:readings(S, F, T'));
        """;
  }
}
