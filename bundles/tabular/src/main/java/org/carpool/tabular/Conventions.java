package org.carpool.tabular;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/**
 * Chooses among the readings that fit a column. The column's own cells decide first, then the
 * configuration, then the table's other columns.
 */
final class Conventions {
  private static final Pattern CODE = Pattern.compile("0\\d+");
  private static final Pattern DATE_NAME =
      Pattern.compile("(?i)date|datum|day|time|\\bdue|[_ ](at|on)$");

  private final Origin origin;

  /** The conventions that some column can be read in alone. */
  private final Set<Object> proven = new HashSet<>();

  Conventions(Origin origin, List<ColumnProfile> profiles) {
    this.origin = origin;
    for (ColumnProfile profile : profiles) {
      List<Reading> candidates = plausible(profile);
      if (candidates.size() == 1) {
        proven.add(candidates.get(0).convention);
      }
    }
  }

  private static List<Reading> plausible(ColumnProfile profile) {
    List<Reading> all = profile.candidates();
    boolean yearLast =
        profile
            .disagreement(all)
            .filter(example -> DateOrder.rarelyStartsWithYear(Cells.text(example.cell())))
            .isPresent();
    return all.stream()
        .filter(reading -> !yearLast || reading.convention != DateOrder.YMD)
        .toList();
  }

  /** The column's reading; null if it is text. */
  @Nullable Reading choose(String name, ColumnProfile profile) {
    if (origin.options().all(TableOptions.TEXT_COLUMNS).stream().anyMatch(name::equalsIgnoreCase)) {
      return null;
    }
    List<Reading> candidates = profile.candidates();
    if (candidates.isEmpty()) {
      explainText(name, profile);
      return null;
    }
    Reading reading = choose(name, profile, candidates);
    explainNumbers(name, profile.first(), reading);
    return reading;
  }

  private Reading choose(String name, ColumnProfile profile, List<Reading> fitting) {
    for (Reading reading : fitting) {
      if (isConfigured(reading.convention)) {
        return reading;
      }
    }
    List<Reading> candidates = plausible(profile);
    ColumnProfile.Example example = profile.disagreement(candidates).orElse(null);
    if (example == null) {
      return candidates.get(0);
    }
    List<Reading> seen =
        candidates.stream().filter(reading -> proven.contains(reading.convention)).toList();
    return seen.size() == 1 ? seen.get(0) : settle(name, candidates, example);
  }

  private boolean isConfigured(Object convention) {
    return convention instanceof Notation notation
        ? origin.options().all(TableOptions.DECIMAL_MARK).indexOf(String.valueOf(notation.mark()))
            == 0
        : origin
            .options()
            .get(TableOptions.DATE_ORDER)
            .filter(convention.toString()::equalsIgnoreCase)
            .isPresent();
  }

  private Reading settle(String name, List<Reading> candidates, ColumnProfile.Example example) {
    String subject = Cells.quote(example.cell()) + " in the column " + Values.print(name);
    Reading first = candidates.get(0);
    if (first.convention instanceof DateOrder) {
      throw origin.refusal(
          example.row(),
          "the order of day, month and year is ambiguous in %s. Set the key \"%s\" to %s"
              .formatted(
                  subject,
                  TableOptions.DATE_ORDER,
                  candidates.stream()
                      .map(reading -> reading.convention.toString().toLowerCase(Locale.ROOT))
                      .collect(Collectors.joining(" or "))));
    }
    // Where the decimal mark is a comma, programs delimit with semicolons, or at times with tabs.
    boolean hasComma = Cells.text(example.cell()).contains(",");
    boolean customary =
        origin.delimiter() == ',' || (origin.isText() && origin.delimiter() != ';' && !hasComma);
    if (!customary || proven.contains(Notation.COMMA)) {
      throw origin.refusal(
          example.row(),
          "%s may have a decimal mark or a thousands separator. Set the key \"%s\" to point or comma"
              .formatted(subject, TableOptions.DECIMAL_MARK));
    } else if (hasComma || origin.delimiter() != ',') {
      origin.note(
          example.row(),
          "%s is read as %s. The key \"%s\" changes that"
              .formatted(
                  subject, Values.text(first.parse(example.cell())), TableOptions.DECIMAL_MARK));
    }
    return first;
  }

  private void explainText(String name, ColumnProfile profile) {
    String start = "the column " + Values.print(name) + " is read as text, because ";
    String remedy = ", or list the column in the key \"" + TableOptions.TEXT_COLUMNS + "\"";
    Reading nearest = profile.nearest().orElse(null);
    if (profile.isAlmostNumeric()) {
      origin.note(
          profile.first().row(),
          start
              + "its values are like "
              + Cells.quote(profile.first().cell())
              + ". Write plain numbers"
              + remedy);
    } else if (nearest != null && !CODE.matcher(Cells.text(nearest.misfit)).matches()) {
      origin.note(
          nearest.misfitRow,
          start
              + "%s is unlike %d of its %d values. Correct the cell"
                  .formatted(Cells.quote(nearest.misfit), nearest.fitting, profile.count())
              + remedy);
    }
  }

  private void explainNumbers(String name, ColumnProfile.Example first, Reading reading) {
    String start = "the column " + Values.print(name) + " is read as numbers";
    if (reading.currency != 0) {
      origin.note(
          first.row(),
          "%s, without its %s. The key \"%s\" keeps a column as typed"
              .formatted(start, reading.currency, TableOptions.TEXT_COLUMNS));
    } else if (reading.mayBeSerialDates() && DATE_NAME.matcher(name).find()) {
      origin.note(
          first.row(),
          start
              + ", such as "
              + Cells.quote(first.cell())
              + ". If they are a spreadsheet's dates, format them as dates there, and save again");
    }
  }
}
