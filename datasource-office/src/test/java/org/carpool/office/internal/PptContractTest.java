package org.carpool.office.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.poi.xslf.usermodel.XMLSlideShow;
import org.carpool.api.source.SourceKind;
import org.carpool.testkit.SourceContract;

class PptContractTest extends SourceContract {
  @Override
  protected SourceKind kind() {
    return new PptKind();
  }

  @Override
  protected Map<String, String> settings(Path home) throws IOException {
    try (XMLSlideShow show = new XMLSlideShow();
        OutputStream stream = Files.newOutputStream(home.resolve("deck.pptx"))) {
      show.createSlide();
      show.createSlide();
      show.write(stream);
    }
    return Map.of("folder", ".");
  }
}
