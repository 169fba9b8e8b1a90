package org.carpool.office.internal.chart;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.office.internal.file.Documents;
import org.carpool.office.internal.file.Folder;
import org.carpool.tabular.Reloading;

/** {@code slides(File)}: a deck's slides, as it is now. */
public final class ListSlides implements Read {
  private static final Signature SIGNATURE = Signature.of("slides").with("File", Type.TEXT);
  private static final int SAMPLED_DECKS = 4;

  private final Folder folder;

  public ListSlides(Folder folder) {
    this.folder = folder;
  }

  @Override
  public Signature signature() {
    return SIGNATURE;
  }

  @Override
  public Arguments canonical(Arguments arguments) {
    return Arguments.of(folder.existing(arguments.text(0), IncludeChart.EXTENSION));
  }

  @Override
  public Optional<Schema> schema(Arguments arguments) {
    return Optional.of(Deck.SLIDE);
  }

  @Override
  public void read(Call call) {
    String name = call.arguments().text(0);
    new Reloading<>(folder.locate(name), file -> slides(name, file)).current().forEach(call::emit);
  }

  private static List<Row> slides(String name, Path file) throws IOException {
    return Documents.guarded(
        file,
        () -> {
          try (InputStream stream = Documents.openWhole(file);
              Deck deck = new Deck(name, stream)) {
            return deck.slides();
          }
        });
  }

  @Override
  public List<Arguments> samples() {
    return folder.list(IncludeChart.EXTENSION).stream()
        .filter(name -> name.endsWith(IncludeChart.EXTENSION))
        .limit(SAMPLED_DECKS)
        .map(name -> Arguments.of(name))
        .toList();
  }
}
