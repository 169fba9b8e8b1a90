package org.carpool.office.internal.sheet;

import java.io.InputStream;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.poi.util.XMLHelper;
import org.carpool.office.internal.file.Archive;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;
import org.xml.sax.helpers.DefaultHandler;

/** Streams one XML part of a workbook, and gathers the text of its cells or shared strings. */
abstract class XmlPart extends DefaultHandler {
  /** Excel's own limit is 32,767 characters. */
  private static final int MAX_TEXT_LENGTH = 1 << 20;

  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  private final StringBuilder text = new StringBuilder();
  private boolean inText;
  private boolean inPronunciation;

  /** Ends a parse early. */
  static final class Enough extends SAXException {
    private static final long serialVersionUID = 1L;
  }

  /** Passes each element as it starts. */
  static void elements(Archive archive, String part, BiConsumer<String, Attributes> action)
      throws Exception {
    new XmlPart() {
      @Override
      void start(String name, Attributes attributes) {
        action.accept(name, attributes);
      }
    }.parse(archive, part);
  }

  /** Elements are known by their local names, which the strict and the usual format share. */
  void start(String name, Attributes attributes) throws Enough {}

  void end(String name) {}

  /** Returns whether the part was read to its end. */
  final boolean parse(Archive archive, String part) throws Exception {
    XMLReader reader = XMLHelper.newXMLReader();
    reader.setContentHandler(this);
    reader.setErrorHandler(this);
    try (InputStream stream = archive.open(part)) {
      reader.parse(new InputSource(stream));
      return true;
    } catch (Enough e) {
      return false;
    }
  }

  /** The text of the elements v and t since the last call. */
  final String takeText() {
    String taken = text.toString();
    text.setLength(0);
    return taken.contains("_x")
        ? ESCAPE
            .matcher(taken)
            .replaceAll(
                match ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(match.group(1), 16))))
        : taken;
  }

  @Override
  public final void startElement(
      String namespace, String name, String qualified, Attributes attributes) throws Enough {
    inPronunciation |= name.equals("rPh");
    inText = !inPronunciation && (name.equals("v") || name.equals("t"));
    start(name, attributes);
  }

  @Override
  public final void characters(char[] letters, int start, int length) throws SAXException {
    if (inText && text.append(letters, start, length).length() > MAX_TEXT_LENGTH) {
      throw new SAXException("a cell has more text than any office program allows");
    }
  }

  @Override
  public final void endElement(String namespace, String name, String qualified) {
    inText = false;
    inPronunciation &= !name.equals("rPh");
    end(name);
  }
}
