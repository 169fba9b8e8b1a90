package org.carpool.relational.internal.catalog.value;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.TextOrder;

/**
 * Orders network addresses: version 4 before 6, then by the network's bits, then the wider network
 * first, then by the whole address.
 */
public record AddressOrder() implements TextOrder {
  private static final Pattern ADDRESS =
      Pattern.compile(
          "(?:((?:\\d{1,3}\\.){3}\\d{1,3})|([0-9a-fA-F]*:[0-9a-fA-F:.]+))(?:/(\\d{1,3}))?");

  /** The version and the network's bits, a mark that sorts below a bit, and all bits. */
  @Override
  public Object key(String text) {
    Matcher parts = ADDRESS.matcher(text);
    String bits =
        !parts.matches()
            ? ""
            : parts.group(1) != null
                ? bitsOfVersion4(parts.group(1))
                : bitsOfVersion6(parts.group(2));
    int network =
        bits.isEmpty() || parts.group(3) == null ? bits.length() : Integer.parseInt(parts.group(3));
    if (bits.isEmpty() || network > bits.length()) {
      throw Orders.notOf(this, text, "192.168.0.1");
    }
    return (parts.group(1) != null ? "4" : "6") + bits.substring(0, network) + "/" + bits;
  }

  /** Empty if it is no address. */
  private static String bitsOfVersion4(String address) {
    String bits = bits(address, "\\.", 10, 8);
    return bits.length() == 32 ? bits : "";
  }

  private static String bitsOfVersion6(String address) {
    String[] halves = address.split("::", -1);
    String head = groups(halves[0]);
    String tail = groups(halves.length == 2 ? halves[1] : "");
    int gap = 128 - head.length() - tail.length();
    boolean whole =
        (halves.length == 1 ? gap == 0 : halves.length == 2 && gap > 0)
            && !(head + tail).contains("?");
    return whole ? head + "0".repeat(gap) + tail : "";
  }

  /** The last two groups may be written as an address of version 4. */
  private static String groups(String groups) {
    if (groups.contains(".")) {
      int split = groups.lastIndexOf(':');
      String last = bitsOfVersion4(groups.substring(split + 1));
      return last.isEmpty() ? "?" : groups(groups.substring(0, Math.max(0, split))) + last;
    }
    return groups.isEmpty() ? "" : bits(groups, ":", 16, 16);
  }

  /** A question mark if one of the numbers is none, or is too large. */
  private static String bits(String numbers, String separator, int radix, int width) {
    StringBuilder bits = new StringBuilder();
    for (String number : numbers.split(separator, -1)) {
      if (!number.matches(radix == 10 ? "\\d{1,3}" : "\\p{XDigit}{1,4}")
          || Integer.parseInt(number, radix) >= 1 << width) {
        return "?";
      }
      bits.append(
          Integer.toBinaryString(1 << width | Integer.parseInt(number, radix)).substring(1));
    }
    return bits.toString();
  }

  @Override
  public String toString() {
    return "inet";
  }
}
