package org.carpool.office.internal.sheet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.tabular.Column;
import org.carpool.tabular.Reloading;
import org.jspecify.annotations.Nullable;

/** A code call that reads a sheet's rows. It compares exactly as a request does. */
final class Selection implements Read {
  private static final int FILE = 0;
  private static final int SHEET = 1;
  private static final int COLUMN = 2;
  private static final int MAX_BATCH_SIZE = 10_000;
  private static final int SAMPLED_SHEETS = 4;
  private static final int SAMPLED_COLUMNS = 6;

  enum Form {
    ROWS,
    SELECT,
    RNGSELECT
  }

  private final Workbooks workbooks;
  private final Form form;
  private final Signature signature;

  Selection(Workbooks workbooks, Form form) {
    this.workbooks = workbooks;
    this.form = form;
    Signature start =
        Signature.of(form.name().toLowerCase(Locale.ROOT))
            .with("File", Type.TEXT)
            .with("Sheet", Type.TEXT);
    signature =
        switch (form) {
          case ROWS -> start;
          case SELECT -> start.with("A", Type.TEXT).with("Op", Type.TEXT).with("V", Type.ANY);
          case RNGSELECT -> start.with("A", Type.TEXT).with("Low", Type.ANY).with("High", Type.ANY);
        };
  }

  @Override
  public Signature signature() {
    return signature;
  }

  @Override
  public Arguments canonical(Arguments arguments) {
    Workbooks.Place place = workbooks.recent(arguments.text(FILE), arguments.text(SHEET));
    if (form == Form.ROWS) {
      return Arguments.of(place.file(), place.name());
    }
    Column column = place.sheet().recent().column(arguments.text(COLUMN));
    Object first =
        form == Form.SELECT
            ? Operator.parse(arguments.text(3)).toString()
            : operand(column, arguments.get(3));
    return Arguments.of(
        place.file(), place.name(), column.name(), first, operand(column, arguments.get(4)));
  }

  /** A column without values has no type, and nothing in it matches: null does as well as any. */
  private static @Nullable Object operand(Column column, @Nullable Object value) {
    if (value == null || column.type() == Type.ANY) {
      return null;
    }
    try {
      return Values.key(column.type().family().convert(value));
    } catch (CarpoolException e) {
      throw CarpoolException.badArgument(
          "for the column " + Values.print(column.name()) + ": " + e.getMessage());
    }
  }

  private Sheet recent(Arguments arguments) {
    return workbooks.recent(arguments.text(FILE), arguments.text(SHEET)).sheet().recent();
  }

  @Override
  public Optional<Schema> schema(Arguments arguments) {
    return Optional.of(recent(arguments).schema());
  }

  @Override
  public Optional<Filter> filter(Arguments arguments) {
    return Optional.of(test(arguments));
  }

  private Filter test(Arguments arguments) {
    return switch (form) {
      case ROWS -> Filter.all();
      case SELECT ->
          Filter.where(arguments.text(COLUMN), Operator.parse(arguments.text(3)), arguments.get(4));
      case RNGSELECT -> Filter.between(arguments.text(COLUMN), arguments.get(3), arguments.get(4));
    };
  }

  @Override
  public Optional<Cost> estimate(Arguments arguments, Hints hints) {
    return Optional.of(recent(arguments).estimate(test(arguments)));
  }

  @Override
  public void read(Call call) throws IOException {
    readBatch(List.of(call));
  }

  @Override
  public Optional<Object> batchGroup(Arguments arguments) {
    return Optional.of(List.of(arguments.text(FILE), arguments.text(SHEET)));
  }

  @Override
  public int maxBatchSize() {
    return MAX_BATCH_SIZE;
  }

  @Override
  public void readBatch(List<Call> calls) throws IOException {
    Arguments first = calls.get(0).arguments();
    Reloading<Sheet> versions = workbooks.current(first.text(FILE), first.text(SHEET)).sheet();
    Sheet sheet = versions.current();
    List<Filter> filters = calls.stream().map(call -> test(call.arguments())).toList();
    for (Filter filter : filters) {
      // The sheet may have changed since the arguments were made canonical.
      filter
          .comparisons()
          .forEach(comparison -> operand(sheet.column(comparison.field()), comparison.value()));
    }
    if (sheet.select(calls, filters) && !versions.isCurrent(sheet)) {
      throw new CarpoolException(
          ErrorCode.SOURCE_FAILED,
          Values.print(first.text(FILE)) + " changed while it was read. Ask again");
    }
  }

  @Override
  public List<Arguments> samples() {
    List<Arguments> samples = new ArrayList<>();
    for (Workbooks.Place place : workbooks.readable(SAMPLED_SHEETS)) {
      Sheet sheet = place.sheet().current();
      if (form == Form.ROWS) {
        samples.add(Arguments.of(place.file(), place.name()));
      } else {
        sheet.schema().names().stream()
            .limit(SAMPLED_COLUMNS)
            .forEach(column -> sample(place, sheet, column, samples));
      }
    }
    return samples.stream().map(this::canonical).distinct().toList();
  }

  private void sample(Workbooks.Place place, Sheet sheet, String column, List<Arguments> samples) {
    List<Object> values =
        sheet.sample().stream()
            .<Object>map(row -> row.get(column))
            .filter(Objects::nonNull)
            .sorted(Values::compare)
            .toList();
    Operator[] operators = Operator.values();
    for (int i = 0; i < operators.length && !values.isEmpty(); i++) {
      Object value = values.get(i * (values.size() - 1) / (operators.length - 1));
      Object other =
          values.get((i + 2) % operators.length * (values.size() - 1) / (operators.length - 1));
      samples.add(
          Arguments.of(
              place.file(),
              place.name(),
              column,
              form == Form.SELECT ? operators[i].toString() : value,
              other));
    }
  }
}
