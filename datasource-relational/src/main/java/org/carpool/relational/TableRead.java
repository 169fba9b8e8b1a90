package org.carpool.relational;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.api.Schema;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.jspecify.annotations.Nullable;

/** One of the code calls, with all that the engine can use to share it. */
final class TableRead implements Read {
  private final Shape shape;
  private final Signature signature;
  private final Database database;
  private final Catalogue catalogue;
  private final Dialect dialect;
  private final @Nullable Loader loader;

  /** What the calls of a batch have in common. Conditions are told by column and operator. */
  private record Group(String table, long conditions) {}

  TableRead(Shape shape, Database database, @Nullable Loader loader) {
    this.loader = loader;
    this.shape = shape;
    this.signature = shape.signature();
    this.database = database;
    this.catalogue = database.catalogue();
    this.dialect = database.dialect();
  }

  @Override
  public Signature signature() {
    return signature;
  }

  @Override
  public Arguments canonical(Arguments arguments) {
    String name = arguments.text(0);
    if (loader != null) {
      loader.awaitCurrent(name);
    }
    Table table = catalogue.find(name);
    String missing = table == null ? name : shape.missing(table, arguments);
    if (table == null || missing != null) {
      catalogue.lookAgain(name + "." + missing);
      table = catalogue.get(name);
    }
    List<Condition> conditions = shape.conditions(table, arguments);
    catalogue.prepare(table);
    return shape.arguments(table, conditions);
  }

  @Override
  public Optional<Schema> schema(Arguments arguments) {
    return Optional.of(catalogue.get(arguments.text(0)).schema());
  }

  /** Null if the table has changed so that the arguments make no sense; reading will say so. */
  private @Nullable List<Condition> conditions(@Nullable Table table, Arguments arguments) {
    try {
      return table == null ? null : shape.conditions(table, arguments);
    } catch (CarpoolException e) {
      return null;
    }
  }

  @Override
  public Optional<Filter> filter(Arguments arguments) {
    List<Condition> conditions = conditions(catalogue.find(arguments.text(0)), arguments);
    if (conditions == null) {
      return Optional.empty();
    }
    Filter all = null;
    for (Condition condition : conditions) {
      Filter filter = condition.filter();
      if (filter == null) {
        return Optional.empty();
      }
      all = all == null ? filter : all.and(filter);
    }
    return Optional.of(all == null ? Filter.all() : all);
  }

  @Override
  public Optional<Cost> estimate(Arguments arguments, Hints hints) {
    Table table = catalogue.find(arguments.text(0));
    List<Condition> conditions = conditions(table, arguments);
    if (table == null || conditions == null) {
      return Optional.empty();
    }
    Query query = new Query(table, conditions, hints, dialect.maxKeys());
    if (query.isEmpty()) {
      return Optional.of(new Cost(0, 0, 0));
    }
    Prices prices = dialect.prices();
    Access access = Access.choose(query, prices);
    if (access == null) {
      return Optional.empty();
    }
    double roundTrip = catalogue.networkMillis() + prices.statement() / 1000;
    double finding = prices.toFind(access) / 1000;
    double sending = prices.toSend(access.rows(), query.neededCount()) / 1000;
    boolean scanIsShared =
        access.index() == null && dialect.sharesScans() && isBatched(table, conditions);
    return Optional.of(
        scanIsShared
            ? new Cost(roundTrip + finding, sending, access.rows())
            : new Cost(roundTrip, finding + sending, access.rows()));
  }

  @SuppressWarnings("ReferenceEquality") // Domain.fit returns its argument if that fits.
  private boolean isBatched(Table table, List<Condition> conditions) {
    for (Condition condition : conditions) {
      if (condition.fitted() != condition) {
        return false;
      }
    }
    return !conditions.isEmpty() && dialect.batches(table, conditions);
  }

  @Override
  public Optional<Object> batchGroup(Arguments arguments) {
    Table table = catalogue.find(arguments.text(0));
    List<Condition> conditions = conditions(table, arguments);
    if (table == null || conditions == null || !isBatched(table, conditions)) {
      return Optional.empty();
    }
    long code = 0;
    for (Condition condition : conditions) {
      code = code << 32 | (long) condition.column().position() << 8 | rank(condition.operator());
    }
    return Optional.of(new Group(table.name(), code));
  }

  @SuppressWarnings("EnumOrdinal") // It is compared within this process only.
  private static int rank(Operator operator) {
    return operator.ordinal();
  }

  @Override
  public int maxBatchSize() {
    return dialect.maxBatchSize();
  }

  @Override
  public void read(Call call) {
    database.read(
        List.of(call),
        (connection, fetch, table) -> {
          List<Condition> conditions = shape.conditions(table, call.arguments());
          Query query = new Query(table, conditions, call.hints(), dialect.maxKeys());
          if (!query.isEmpty()) {
            dialect.read(connection, fetch, query);
          }
        });
  }

  @Override
  public void readBatch(List<Call> calls) {
    if (calls.size() == 1) {
      read(calls.get(0));
      return;
    }
    database.read(
        calls,
        (connection, fetch, table) -> {
          List<List<Condition>> all = new ArrayList<>(calls.size());
          for (Call call : calls) {
            List<Condition> conditions = shape.conditions(table, call.arguments());
            if (!conditions.stream().allMatch(condition -> condition.equals(condition.fitted()))) {
              throw Database.changed(table);
            }
            all.add(conditions);
          }
          dialect.readBatch(connection, fetch, table, all, calls.get(0).hints());
        });
  }

  @Override
  public List<Arguments> samples() {
    return Samples.draw(shape, database);
  }
}
