package org.carpool.relational.internal.catalog.value;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;

/** Values that are read in one spelling on every database, whose text orders as their bytes do. */
public enum Spelling {
  /** Lower-case hexadecimal digits in five groups. */
  UUID("[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"),
  /** {@code \x}, and two lower-case hexadecimal digits for each byte. */
  BYTES("\\\\x[0-9a-f]*+");

  private static final String BYTES_PREFIX = "\\x";

  private final Pattern form;

  Spelling(String form) {
    this.form = Pattern.compile(form);
  }

  /** Whether a value that was read can be spelled so. */
  public boolean spells(String text) {
    return text.length() % 2 == 0 && form.matcher(text).matches();
  }

  /** The text in this spelling, if it surely means such a value; else the text as it is. */
  public String canonical(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    return spells(lower) && (this == UUID || text.startsWith(BYTES_PREFIX)) ? lower : text;
  }

  public static String of(byte[] bytes) {
    return BYTES_PREFIX + HexFormat.of().formatHex(bytes);
  }

  /** The bytes that canonical text spells. Any other text stands for its UTF-8, as in a literal. */
  public static byte[] bytes(String text) {
    return BYTES.spells(text)
        ? HexFormat.of().parseHex(text, BYTES_PREFIX.length(), text.length())
        : text.getBytes(StandardCharsets.UTF_8);
  }
}
