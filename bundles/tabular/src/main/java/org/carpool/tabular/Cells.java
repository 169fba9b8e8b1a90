package org.carpool.tabular;

import java.util.Arrays;
import java.util.Objects;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Questions about raw cells. */
final class Cells {
  private Cells() {}

  /** Strips no-break and zero-width spaces too, which come with text copied from a page. */
  static String strip(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isSpace(text.charAt(start))) {
      start++;
    }
    while (start < end && isSpace(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isSpace(char letter) {
    // 0x1a ends a file that DOS saved.
    return letter == ' '
        || (letter < ' ' && (Character.isWhitespace(letter) || letter == 0x1a))
        || (letter > 0x7f
            && (Character.isSpaceChar(letter) || letter == 0x200b || letter == 0xfeff));
  }

  static boolean isEmpty(@Nullable Object[] cells) {
    for (Object cell : cells) {
      if (cell != null) {
        return false;
      }
    }
    return true;
  }

  static int filled(@Nullable Object[] cells) {
    return (int) Arrays.stream(cells).filter(Objects::nonNull).count();
  }

  static @Nullable Object at(@Nullable Object[] cells, int position) {
    return position < cells.length ? cells[position] : null;
  }

  /** The cell as text, without spaces around it; empty for an empty one. */
  static String text(@Nullable Object cell) {
    return cell == null ? "" : strip(Values.text(cell));
  }

  /** The cell as a message quotes it. */
  static String quote(@Nullable Object cell) {
    String text = text(cell);
    return Values.print(text.length() > 60 ? text.substring(0, 60) + "..." : text);
  }
}
