package org.carpool.office.internal.sheet;

import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.poi.ss.util.CellRangeAddress;
import org.carpool.api.Values;
import org.carpool.office.internal.file.Archive;
import org.carpool.office.internal.file.Documents;
import org.xml.sax.Attributes;

/** An .xlsx file. Only its shared strings are held while a sheet streams by. */
final class XlsxBook implements Book {
  private static final long MAX_STRING_BYTES = Runtime.getRuntime().maxMemory() / 2;
  private static final int BYTES_PER_STRING = 48;

  private final Path file;

  /** A relationship from one part to another, with the last word of its type. */
  private record Link(String type, String part) {}

  XlsxBook(Path file) {
    this.file = file;
  }

  @Override
  public List<String> sheetNames() throws Exception {
    try (Archive archive = new Archive(file)) {
      return List.copyOf(sheets(archive, new NumberStyles()).keySet());
    }
  }

  @Override
  public void read(String sheet, CellCollector cells, Consumer<CellRangeAddress> merges)
      throws Exception {
    try (Archive archive = new Archive(file)) {
      NumberStyles styles = new NumberStyles();
      String part = sheets(archive, styles).get(sheet);
      if (part == null) {
        throw Documents.refusal(file, "has lost the sheet " + Values.print(sheet));
      }
      List<String> strings = new ArrayList<>();
      for (Link link : links(archive, workbookPart(archive)).values()) {
        if (link.type.equals("styles")) {
          readStyles(archive, link.part, styles);
        } else if (link.type.equals("sharedStrings")) {
          readStrings(archive, link.part, strings);
        }
      }
      new SheetXml(strings, styles, cells, merges).parse(archive, part);
    }
  }

  private String workbookPart(Archive archive) throws Exception {
    return links(archive, "").values().stream()
        .filter(
            link ->
                link.type.equals("officeDocument")
                    && link.part.matches("(?i)(?!ppt/|word/).*[.]xml"))
        .findFirst()
        .orElseThrow(
            () -> Documents.refusal(file, "is not an .xlsx or .xls workbook. Save it as one"))
        .part;
  }

  /** The part of each worksheet. The workbook's date system goes to the styles. */
  private Map<String, String> sheets(Archive archive, NumberStyles styles) throws Exception {
    String workbook = workbookPart(archive);
    Map<String, Link> links = links(archive, workbook);
    Map<String, String> sheets = new LinkedHashMap<>();
    XmlPart.elements(
        archive,
        workbook,
        (name, attributes) -> {
          String from1904 = attributes.getValue("date1904");
          if (name.equals("workbookPr") && from1904 != null) {
            styles.countFrom1904(from1904.equals("1") || from1904.equals("true"));
          }
          for (int i = 0; name.equals("sheet") && i < attributes.getLength(); i++) {
            Link link =
                attributes.getLocalName(i).equals("id") ? links.get(attributes.getValue(i)) : null;
            if (link != null && link.type.equals("worksheet")) {
              sheets.put(attributes.getValue("name"), link.part);
            }
          }
        });
    return sheets;
  }

  private static Map<String, Link> links(Archive archive, String from) throws Exception {
    Map<String, Link> links = new HashMap<>();
    XmlPart.elements(
        archive,
        from.replaceFirst("[^/]*$", "_rels/$0.rels"),
        (name, attributes) -> {
          if (name.equals("Relationship")
              && !"External".equals(attributes.getValue("TargetMode"))) {
            String target = attributes.getValue("Target").replace('\\', '/').replace(" ", "%20");
            String part = URI.create("/" + from).resolve(target).getPath().substring(1);
            links.put(
                attributes.getValue("Id"),
                new Link(attributes.getValue("Type").replaceFirst(".*/", ""), part));
          }
        });
    return links;
  }

  private static void readStyles(Archive archive, String part, NumberStyles styles)
      throws Exception {
    new XmlPart() {
      private String section = "";

      @Override
      void start(String name, Attributes attributes) {
        String id = Objects.requireNonNullElse(attributes.getValue("numFmtId"), "0");
        if (name.equals("numFmts") || name.equals("cellXfs")) {
          section = name;
        } else if (name.equals("numFmt") && section.equals("numFmts")) {
          styles.addFormat(Integer.parseInt(id), attributes.getValue("formatCode"));
        } else if (name.equals("xf") && section.equals("cellXfs")) {
          styles.addStyle(Integer.parseInt(id));
        }
      }

      @Override
      void end(String name) {
        section = name.equals(section) ? "" : section;
      }
    }.parse(archive, part);
  }

  private void readStrings(Archive archive, String part, List<String> strings) throws Exception {
    new XmlPart() {
      private long bytes;

      @Override
      void end(String name) {
        if (name.equals("si")) {
          String text = takeText();
          strings.add(text);
          bytes +=
              BYTES_PER_STRING
                  + text.length() * (text.chars().allMatch(letter -> letter <= 0xff) ? 1L : 2L);
          if (bytes > MAX_STRING_BYTES) {
            throw Documents.refusal(
                file, "has too much text for half of the heap. Split it, or use a larger heap");
          }
        }
      }
    }.parse(archive, part);
  }
}
