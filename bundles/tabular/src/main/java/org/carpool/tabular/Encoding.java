package org.carpool.tabular;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;
import org.carpool.api.CarpoolException;
import org.jspecify.annotations.Nullable;

/**
 * How a file's bytes become text. All of the file is checked, so no letter is ever replaced.
 *
 * @param markLength the bytes of the byte-order mark
 * @param assumed whether Windows-1252 was taken for want of anything better
 */
record Encoding(Charset charset, int markLength, boolean assumed) {
  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
  private static final int BLOCK = 1 << 14;
  private static final int HEAD = 512;

  /** Bytes that can be read more than once. */
  interface Bytes {
    InputStream open() throws IOException;
  }

  /**
   * Finds the encoding.
   *
   * @param configured the encoding of text that is not Unicode
   * @param remedy the sentence that ends a refusal
   */
  static Encoding detect(Bytes bytes, @Nullable Charset configured, String place, String remedy)
      throws IOException {
    Encoding encoding = marked(bytes, place);
    if (encoding == null) {
      encoding = new Encoding(UTF_8, 0, false);
      Survey utf8 = encoding.survey(bytes);
      boolean unicode = utf8.faults == 0 && utf8.beyondAscii > 0;
      if (configured != null && !unicode) {
        encoding = new Encoding(configured, 0, false);
      } else if (utf8.faults > utf8.beyondAscii) {
        encoding = new Encoding(WINDOWS_1252, 0, true);
      } else {
        return encoding.checked(utf8, place, remedy);
      }
    }
    return encoding.checked(encoding.survey(bytes), place, remedy);
  }

  Reader open(Bytes bytes) throws IOException {
    return new InputStreamReader(afterMark(bytes), charset.newDecoder());
  }

  private InputStream afterMark(Bytes bytes) throws IOException {
    InputStream stream = bytes.open();
    stream.readNBytes(markLength);
    return stream;
  }

  private Encoding checked(Survey survey, String place, String remedy) {
    if (survey.zeroLine > 0) {
      throw CarpoolException.badArgument(
          "%s, line %d: there is a NUL character, so the file is damaged or not text. %s"
              .formatted(place, survey.zeroLine, remedy));
    } else if (survey.faults > 0) {
      throw CarpoolException.badArgument(
          "%s, line %d: the bytes are not text in the encoding %s. %s"
              .formatted(place, survey.faultLine, charset.name(), remedy));
    }
    return this;
  }

  private static @Nullable Encoding marked(Bytes bytes, String place) throws IOException {
    byte[] head;
    try (InputStream stream = bytes.open()) {
      head = stream.readNBytes(HEAD);
    }
    String start = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
    if (start.equals("504b0304") || start.equals("d0cf11e0") || start.startsWith("1f8b")) {
      throw CarpoolException.badArgument(
          place + " is a workbook or an archive, not text. Unpack it, or save it as text");
    } else if (start.startsWith("efbbbf")) {
      return new Encoding(UTF_8, 3, false);
    } else if (start.equals("fffe0000") || start.equals("0000feff")) {
      return new Encoding(Charset.forName(head[0] == 0 ? "UTF-32BE" : "UTF-32LE"), 4, false);
    } else if (start.startsWith("fffe") || start.startsWith("feff")) {
      return new Encoding(start.startsWith("ff") ? UTF_16LE : UTF_16BE, 2, false);
    }
    // In UTF-16 without a mark, every ASCII character has its zero byte on the same side.
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    int most = Math.max(zeros[0], zeros[1]);
    return most > head.length / 8 && most > 8 * Math.min(zeros[0], zeros[1])
        ? new Encoding(zeros[0] == most ? UTF_16BE : UTF_16LE, 0, false)
        : null;
  }

  private Survey survey(Bytes bytes) throws IOException {
    Survey survey = new Survey();
    CharsetDecoder decoder = charset.newDecoder();
    ByteBuffer input = ByteBuffer.allocate(BLOCK);
    char[] letters = new char[BLOCK];
    try (ReadableByteChannel channel = Channels.newChannel(afterMark(bytes))) {
      for (boolean ended = false; !ended; input.compact()) {
        ended = channel.read(input) < 0;
        input.flip();
        CoderResult result;
        do {
          CharBuffer output = CharBuffer.wrap(letters);
          result = decoder.decode(input, output, ended);
          survey.add(letters, output.position());
          if (result.isError()) {
            survey.fault();
            input.position(input.position() + result.length());
          }
        } while (!result.isUnderflow());
      }
    }
    return survey;
  }

  private static final class Survey {
    long beyondAscii;
    long faults;
    long faultLine;
    long zeroLine;
    private long feeds;
    private long returns;

    void add(char[] letters, int count) {
      for (int i = 0; i < count; i++) {
        char letter = letters[i];
        if (letter > 0x7f) {
          beyondAscii++;
        } else if (letter == '\n') {
          feeds++;
        } else if (letter == '\r') {
          returns++;
        } else if (letter == 0 && zeroLine == 0) {
          zeroLine = line();
        }
      }
    }

    void fault() {
      if (faults++ == 0) {
        faultLine = line();
      }
    }

    private long line() {
      return 1 + Math.max(feeds, returns);
    }
  }
}
