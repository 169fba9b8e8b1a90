package org.carpool.tabular;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.CarpoolException;
import org.jspecify.annotations.Nullable;

/** A text file's cells, with its encoding and delimiter found. */
final class DelimitedFile implements Grid {
  /** In order of preference: a comma is more often part of a cell than a tab or semicolon is. */
  private static final String DELIMITERS = "\t;,|";

  private static final Pattern HINT = Pattern.compile("(?i)\"?sep=([^\\w\"])\"?[,;\t ]*");
  private static final int SAMPLED_ROWS = 200;
  private static final int MAX_CELL_LENGTH = 1 << 22;
  private static final int MAX_COLUMNS = 16_384;

  private final Path file;
  private final Encoding encoding;
  private final boolean hinted;
  private final Origin origin;

  private DelimitedFile(
      Path file, Encoding encoding, boolean hinted, char delimiter, TableOptions options) {
    this.file = file;
    this.encoding = encoding;
    this.hinted = hinted;
    this.origin = new Origin(file.toString(), delimiter, options);
  }

  static DelimitedFile open(Path file, TableOptions options) throws IOException {
    Encoding.Bytes bytes = () -> Files.newInputStream(file);
    Encoding encoding =
        Encoding.detect(
            bytes,
            options.get(TableOptions.ENCODING).map(Charset::forName).orElse(null),
            file.toString(),
            "Save the file as UTF-8, or name its code page with the key \"encoding\"");
    if (encoding.assumed()) {
      options.note(
          file
              + " is not Unicode, and is read as Windows-1252. The key \"encoding\" names another code page");
    }
    try (BufferedReader reader = new BufferedReader(encoding.open(bytes))) {
      char[] start = new char[256];
      String head = new String(start, 0, Math.max(0, reader.read(start)));
      Matcher hint = HINT.matcher(head.lines().findFirst().orElse(""));
      if (hint.matches()) {
        return new DelimitedFile(file, encoding, true, hint.group(1).charAt(0), options);
      }
    }
    DelimitedFile best = new DelimitedFile(file, encoding, false, ',', options);
    int bestScore = -1;
    for (char delimiter : options.get(TableOptions.DELIMITER).orElse(DELIMITERS).toCharArray()) {
      DelimitedFile candidate = new DelimitedFile(file, encoding, false, delimiter, options);
      int score = candidate.regularity();
      if (score > bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    return best;
  }

  /** Twice the most rows that split into equally many cells. The comma wins if none splits. */
  private int regularity() throws IOException {
    Map<Integer, Integer> rowsByWidth = new HashMap<>();
    try {
      scan(
          (number, cells) -> {
            if (cells.length > 1 || !Cells.isEmpty(cells)) {
              // Unsplit rows at the top may be titles, so they are counted apart, as width 0.
              boolean top =
                  cells.length == 1 && rowsByWidth.keySet().stream().allMatch(width -> width == 0);
              rowsByWidth.merge(top || Header.isRemark(cells) ? 0 : cells.length, 1, Integer::sum);
            }
            return number < SAMPLED_ROWS;
          });
    } catch (CarpoolException e) {
      // The rows before the fault still count. If this delimiter wins, the fault is met again.
    }
    int titles = Objects.requireNonNullElse(rowsByWidth.remove(0), 0);
    int unsplit = Objects.requireNonNullElse(rowsByWidth.remove(1), 0);
    int most = rowsByWidth.values().stream().max(Integer::compare).orElse(0);
    // A few split rows among whole ones are text that happens to hold the character.
    boolean splits = most > unsplit && most > Math.min(titles, 1);
    return splits ? 2 * most : origin.delimiter() == ',' ? 1 : 0;
  }

  Origin origin() {
    return origin;
  }

  @Override
  public void scan(Visitor visitor) throws IOException {
    CellCollector collector = new CellCollector();
    try (BufferedReader text =
        new BufferedReader(encoding.open(() -> Files.newInputStream(file)))) {
      if (hinted) {
        text.readLine();
      }
      for (@Nullable Object[] cells :
          CsvReader.builder()
              .fieldSeparator(origin.delimiter())
              .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
              .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
              .trimWhitespacesAroundQuotes(true)
              .allowUnclosedQuote(false)
              .maxBufferSize(MAX_CELL_LENGTH)
              .build(collector, text)) {
        if (!visitor.row(collector.line(), cells)) {
          return;
        }
      }
    } catch (CsvParseException e) {
      if (e.getCause() instanceof CarpoolException refusal) {
        throw refusal;
      }
      throw origin.refusal(
          collector.line(),
          "a quoted cell is not closed where it ends, or a cell has over %d characters. A quote within quotes has to be doubled"
              .formatted(MAX_CELL_LENGTH));
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private final class CellCollector extends AbstractBaseCsvCallbackHandler<@Nullable Object[]> {
    private final List<@Nullable Object> cells = new ArrayList<>();

    long line() {
      return getStartingLineNumber() + (hinted ? 1 : 0);
    }

    @Override
    protected void handleBegin(long line) {
      cells.clear();
    }

    @Override
    protected void handleField(
        int position, char[] buffer, int offset, int length, boolean quoted) {
      if (position == MAX_COLUMNS) {
        throw origin.refusal(line(), "a table may have at most " + MAX_COLUMNS + " columns");
      }
      String typed = new String(buffer, offset, length);
      String stripped = Cells.strip(typed);
      cells.add(stripped.isEmpty() ? null : quoted ? typed : stripped);
    }

    @Override
    protected @Nullable Object[] buildRecord() {
      return cells.toArray();
    }
  }
}
