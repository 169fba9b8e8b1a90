package org.carpool.api.sql;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.carpool.api.CarpoolException;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.agent.Request;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Signature;
import org.jspecify.annotations.Nullable;

/**
 * One statement in PostgreSQL's dialect, as the arguments of a code call.
 *
 * <p>The call's rows are the parts of its reply, numbered from zero, with one character for each
 * byte. Joined, they are the {@link Messages} that PostgreSQL would send: a RowDescription or
 * NoData, the DataRows, and CommandComplete, with notices in between. An ErrorResponse may end them
 * at any point, and is no failure of the call. A statement that does not run is answered by a
 * ParameterDescription, and a RowDescription or NoData.
 *
 * <p>Anyone who may make requests can make this call. So it is the source that has to keep a
 * statement from writing, and from leaving anything behind.
 *
 * @param binaryColumns whether each column is wanted in binary; one entry stands for all, and none
 *     for text
 * @param settings those of the client's session, by their names in lower case
 * @param runs false if it is only to be described, for which its parameters have types alone
 */
public record Statement(
    String text,
    List<Parameter> parameters,
    List<Boolean> binaryColumns,
    Map<String, String> settings,
    boolean runs) {
  /** Each statement has a serial of its own, so that the engine takes no two for identical. */
  public static final Signature SIGNATURE =
      Signature.of("sql")
          .with("Text", Type.TEXT)
          .with("Details", Type.TEXT)
          .with("Serial", Type.INTEGER);

  /** The schema of the call's rows. */
  public static final Schema REPLY =
      Schema.builder().add("part", Type.INTEGER).add("bytes", Type.TEXT).build();

  private static final AtomicLong SERIALS = new AtomicLong();

  /**
   * The value of a {@code $n}.
   *
   * @param type its type's OID, or zero to have it inferred
   * @param bytes one character for each byte; null for NULL
   */
  public record Parameter(int type, boolean binary, @Nullable String bytes) {
    /** A value in text, whose type is inferred. */
    public static Parameter of(String text) {
      return new Parameter(0, false, new String(text.getBytes(UTF_8), ISO_8859_1));
    }
  }

  /**
   * Keeps copies.
   *
   * @throws CarpoolException {@code bad_argument} for what the protocol cannot carry
   */
  public Statement {
    parameters = List.copyOf(parameters);
    binaryColumns = List.copyOf(binaryColumns);
    settings = Collections.unmodifiableMap(new TreeMap<>(settings));
    if (text.indexOf(0) >= 0) {
      throw CarpoolException.badArgument("a statement cannot hold the character U+0000");
    } else if (parameters.size() > 0xFFFF
        || binaryColumns.size() > 0xFFFF
        || 2 * settings.size() > 0xFFFF) {
      throw CarpoolException.badArgument(
          "a statement has too many parameters, columns or settings");
    }
  }

  /** The request that makes this call of a source. Its columns are those of {@link #REPLY}. */
  public Request request(String source) {
    Messages details = new Messages().int8(runs ? 1 : 0).int32(parameters.size());
    for (Parameter parameter : parameters) {
      details.int32(parameter.type).int8(parameter.binary ? 1 : 0).value(parameter.bytes);
    }
    details.int32(binaryColumns.size());
    binaryColumns.forEach(binary -> details.int8(binary ? 1 : 0));
    details.int32(settings.size());
    settings.forEach(
        (name, value) -> details.value(Parameter.of(name).bytes).value(Parameter.of(value).bytes));
    return Request.of(
            "sql(R.part, R.bytes) :- in(R, "
                + Values.print(source)
                + ":sql($text, $details, $serial))")
        .withParameters(
            Map.of(
                "text",
                text,
                "details",
                new String(details.toBytes(), ISO_8859_1),
                "serial",
                SERIALS.incrementAndGet()));
  }

  /**
   * The statement that a call's arguments state. Empty details stand for one that just runs.
   *
   * @throws CarpoolException {@code bad_argument} if they state none
   */
  public static Statement of(Arguments arguments) {
    List<Parameter> parameters = new ArrayList<>();
    List<Boolean> binaryColumns = new ArrayList<>();
    Map<String, String> settings = new TreeMap<>();
    ByteBuffer details = ByteBuffer.wrap(arguments.text(1).getBytes(ISO_8859_1));
    if (!details.hasRemaining()) {
      return new Statement(arguments.text(0), parameters, binaryColumns, settings, true);
    }
    try {
      boolean runs = details.get() != 0;
      for (int left = details.getInt(); left > 0; left--) {
        parameters.add(new Parameter(details.getInt(), details.get() != 0, value(details)));
      }
      for (int left = details.getInt(); left > 0; left--) {
        binaryColumns.add(details.get() != 0);
      }
      for (int left = details.getInt(); left > 0; left--) {
        settings.put(text(details), text(details));
      }
      return new Statement(arguments.text(0), parameters, binaryColumns, settings, runs);
    } catch (BufferUnderflowException e) {
      throw CarpoolException.badArgument("the details of a statement are damaged");
    }
  }

  private static @Nullable String value(ByteBuffer details) {
    int length = details.getInt();
    if (length < 0) {
      return null;
    } else if (length > details.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] bytes = new byte[length];
    details.get(bytes);
    return new String(bytes, ISO_8859_1);
  }

  private static String text(ByteBuffer details) {
    String bytes = value(details);
    return bytes == null ? "" : new String(bytes.getBytes(ISO_8859_1), UTF_8);
  }
}
