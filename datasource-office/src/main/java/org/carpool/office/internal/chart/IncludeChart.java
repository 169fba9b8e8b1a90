package org.carpool.office.internal.chart;

import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Signature;
import org.carpool.office.internal.file.Folder;
import org.jspecify.annotations.Nullable;

/** {@code include(Chart, File)}: adds a slide with a chart, and returns the slide. */
public final class IncludeChart extends ChartWriter {
  static final String EXTENSION = ".pptx";

  public IncludeChart(Folder folder) {
    super(
        folder,
        EXTENSION,
        Signature.of("include").with("Chart", Type.RECORD).with("File", Type.TEXT));
  }

  @Override
  public Optional<Schema> schema(Arguments arguments) {
    return Optional.of(Deck.SLIDE);
  }

  @Override
  Chart chart(Arguments arguments) {
    return Chart.fromValue(arguments.get(0));
  }

  @Override
  ChartFile open(String name, @Nullable InputStream existing) throws IOException {
    return new Deck(name, existing);
  }
}
