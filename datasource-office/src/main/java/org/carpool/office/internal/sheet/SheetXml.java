package org.carpool.office.internal.sheet;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.poi.ss.util.CellRangeAddress;
import org.xml.sax.Attributes;

/** Reads the cells of an .xlsx worksheet. A formula gives the result that was saved with it. */
final class SheetXml extends XmlPart {
  private static final Pattern LONG_WHOLE = Pattern.compile("-?\\d{16,18}");

  private final List<String> strings;
  private final NumberStyles styles;
  private final CellCollector cells;
  private final Consumer<CellRangeAddress> merges;
  private int row = -1;
  private int column;
  private String type = "n";
  private int style;
  private boolean formula;

  SheetXml(
      List<String> strings,
      NumberStyles styles,
      CellCollector cells,
      Consumer<CellRangeAddress> merges) {
    this.strings = strings;
    this.styles = styles;
    this.cells = cells;
    this.merges = merges;
  }

  @Override
  void start(String name, Attributes attributes) throws Enough {
    switch (name) {
      case "row" -> {
        if (!cells.wantsMore()) {
          throw new Enough();
        }
        String number = attributes.getValue("r");
        row = number == null ? row + 1 : Integer.parseInt(number) - 1;
        column = -1;
      }
      case "c" -> {
        String reference = attributes.getValue("r");
        column = reference == null ? column + 1 : column(reference);
        type = Objects.requireNonNullElse(attributes.getValue("t"), "n");
        String styleId = attributes.getValue("s");
        style = styleId == null ? 0 : Integer.parseInt(styleId);
        formula = false;
      }
      case "f" -> formula = true;
      case "mergeCell" -> merges.accept(CellRangeAddress.valueOf(attributes.getValue("ref")));
      default -> {}
    }
  }

  private static int column(String reference) {
    int column = 0;
    for (int i = 0; i < reference.length() && reference.charAt(i) >= 'A'; i++) {
      column = column * 26 + Character.toUpperCase(reference.charAt(i)) - 'A' + 1;
    }
    return column - 1;
  }

  @Override
  void end(String name) {
    if (!name.equals("c")) {
      return;
    }
    String text = takeText();
    if (text.isEmpty()) {
      if (formula && type.equals("n")) {
        throw cells.refusal(
            row,
            column,
            "the formula has no saved result. Open the workbook in an office program, and save it");
      }
    } else if (type.equals("e")) {
      cells.addError(row, column, text);
    } else {
      cells.add(row, column, value(text));
    }
  }

  private Object value(String text) {
    return switch (type) {
      case "s" -> strings.get(Integer.parseInt(text.strip()));
      case "b" -> text.equals("1") || text.equalsIgnoreCase("true");
      case "n" ->
          text.length() >= 16 && LONG_WHOLE.matcher(text).matches()
              ? (Object) Long.valueOf(text)
              : styles.value(Double.parseDouble(text), style);
      default -> text;
    };
  }
}
