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

/** {@code chart(File, Data, Field)}: puts a chart on a sheet of its own, and returns it. */
public final class AddChart extends ChartWriter {
  public AddChart(Folder folder) {
    super(
        folder,
        ".xlsx",
        Signature.of("chart")
            .with("File", Type.TEXT)
            .with("Data", Type.ANY)
            .with("Field", Type.TEXT));
  }

  @Override
  public Optional<Schema> schema(Arguments arguments) {
    return Optional.of(Chart.SCHEMA);
  }

  @Override
  Chart chart(Arguments arguments) {
    return ChartDesign.of(arguments.get(1), arguments.text(2));
  }

  @Override
  ChartFile open(String name, @Nullable InputStream existing) throws IOException {
    return new ChartWorkbook(name, existing);
  }
}
