package org.carpool.office.internal.file;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.CRC32;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.io.input.ChecksumInputStream;
import org.apache.poi.openxml4j.util.ZipSecureFile;

/** The parts of an .xlsx or .pptx file, as streams that fail on a zip bomb or a wrong checksum. */
public final class Archive implements Closeable {
  private final ZipSecureFile zip;
  private final Map<String, ZipArchiveEntry> entries = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  public Archive(Path file) throws IOException {
    zip = new ZipSecureFile(file.toFile());
    for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
      entries.put(entry.getName().replace('\\', '/'), entry);
    }
  }

  Set<String> parts() {
    return entries.keySet();
  }

  public InputStream open(String part) throws IOException {
    ZipArchiveEntry entry = entries.get(part);
    if (entry == null) {
      throw new ZipException("the part " + part + " is missing");
    }
    return ChecksumInputStream.builder()
        .setChecksum(new CRC32())
        .setExpectedChecksumValue(entry.getCrc())
        .setInputStream(zip.getInputStream(entry))
        .get();
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
