package org.carpool.office.internal.chart;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Effect;
import org.carpool.api.source.Signature;
import org.carpool.office.internal.file.Documents;
import org.carpool.office.internal.file.Folder;
import org.carpool.office.internal.file.Replacement;
import org.jspecify.annotations.Nullable;

/** An effect that puts charts into a file: all of a batch in one write, and each at most once. */
public abstract class ChartWriter implements Effect {
  private static final int ATTEMPTS = 5;

  private final Folder folder;
  private final String extension;
  private final Signature signature;
  private final int file;

  ChartWriter(Folder folder, String extension, Signature signature) {
    this.folder = folder;
    this.extension = extension;
    this.signature = signature;
    this.file = signature.parameters().position("File");
  }

  /** The chart that a call asks for. */
  abstract Chart chart(Arguments arguments);

  /** Loads the file, or starts one if there is no stream. */
  abstract ChartFile open(String name, @Nullable InputStream existing) throws IOException;

  @Override
  public final Signature signature() {
    return signature;
  }

  @Override
  public final Arguments canonical(Arguments arguments) {
    String name = folder.writable(arguments.text(file), extension);
    return Arguments.of(
        IntStream.range(0, arguments.size())
            .mapToObj(i -> i == file ? name : arguments.get(i))
            .toArray());
  }

  @Override
  public final Object target(Arguments arguments) {
    return arguments.text(file);
  }

  @Override
  public final boolean idempotent() {
    return true;
  }

  @Override
  public final void apply(List<Call> calls) {
    List<Call> sound = new ArrayList<>();
    List<Chart> charts = new ArrayList<>();
    long room = Documents.MAX_XML_BYTES;
    for (Call call : calls) {
      try {
        Chart chart = chart(call.arguments());
        if (chart.xmlBytes() > room) {
          throw new CarpoolException(
              ErrorCode.TOO_LARGE,
              "the charts for %s would not fit in memory. Spread them over more files, or use a larger heap"
                  .formatted(Values.print(target(call.arguments()))));
        }
        room -= chart.xmlBytes();
        charts.add(chart);
        sound.add(call);
      } catch (CarpoolException e) {
        call.fail(e);
      }
    }
    if (!sound.isEmpty()) {
      List<Row> results = write(sound.get(0).arguments().text(file), charts);
      for (int i = 0; i < results.size(); i++) {
        sound.get(i).emit(results.get(i));
      }
    }
  }

  private List<Row> write(String name, List<Chart> charts) {
    Path path = folder.locate(name);
    // An interned string is the one lock that two sources, and two versions of this bundle, share.
    synchronized (("carpool:" + path).intern()) {
      for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        try (Replacement next = new Replacement(path)) {
          ByteArrayOutputStream bytes = new ByteArrayOutputStream();
          List<Row> results =
              Documents.guarded(
                  path, () -> edit(name, next.replacesFile() ? path : null, charts, bytes));
          if (bytes.size() == 0 || next.commit(bytes.toByteArray())) {
            return results;
          }
        } catch (IOException e) {
          String cause =
              e instanceof AccessDeniedException
                  ? "it is read-only, or open in another program"
                  : e.getMessage();
          throw new CarpoolException(
              ErrorCode.SOURCE_FAILED, "cannot write " + path + ": " + cause, e);
        }
      }
    }
    throw Documents.refusal(path, "is left as it is, because another program keeps changing it");
  }

  /** Writes nothing if every chart is there already. */
  private List<Row> edit(
      String name, @Nullable Path existing, List<Chart> charts, OutputStream bytes)
      throws IOException {
    try (InputStream stream = existing == null ? null : Documents.openWhole(existing);
        ChartFile document = open(name, stream)) {
      List<Row> results = charts.stream().map(document::add).toList();
      if (document.isChanged()) {
        document.write(bytes);
      }
      return results;
    }
  }
}
