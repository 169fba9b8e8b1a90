package org.carpool.core.agent.deploy;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;

/**
 * A whole jar that will not change.
 *
 * @param origin its name in {@code deploy/}, or null for a shipped one
 * @param arrival orders files of one version: the later wins
 */
record BundleFile(
    Path jar, @Nullable String origin, String symbolicName, Version version, long arrival) {
  private static final Pattern VERSIONED =
      Pattern.compile("(.+?)-(\\d{1,9}(\\.\\d{1,9}){0,2})\\b.*");

  static BundleFile shipped(Path jar) throws IOException {
    return read(jar, null, 0);
  }

  /**
   * Copies a file out of {@code deploy/}, where it may change again. A plain jar, such as most JDBC
   * drivers, is made a bundle.
   *
   * @throws IOException if the file is not, or not yet, a whole jar
   */
  static BundleFile deployed(Path file, Path copy, long arrival) throws IOException {
    String origin = file.getFileName().toString();
    try {
      try (InputStream in = Files.newInputStream(file)) {
        Files.copy(in, copy);
      }
      checkWhole(copy);
      Manifest manifest = manifest(copy);
      if (manifest.getMainAttributes().getValue(Constants.BUNDLE_SYMBOLICNAME) == null) {
        wrap(copy, manifest, origin.replaceFirst("(?i)\\.jar$", ""));
      }
      return read(copy, origin, arrival);
    } catch (IOException | IllegalArgumentException e) {
      Files.deleteIfExists(copy);
      throw e instanceof ZipException || e instanceof EOFException
          ? new IOException("it is not a whole jar (" + e.getMessage() + ")", e)
          : new IOException("it cannot be read (" + e.getMessage() + ")", e);
    }
  }

  private static void checkWhole(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : zip.stream().toList()) {
        try (CheckedInputStream in =
            new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
          in.transferTo(OutputStream.nullOutputStream());
          if (in.getChecksum().getValue() != entry.getCrc()) {
            throw new ZipException(entry.getName() + " is damaged");
          }
        }
      }
    }
  }

  private static Manifest manifest(Path jar) throws IOException {
    try (JarFile file = new JarFile(jar.toFile(), false)) {
      return Objects.requireNonNullElseGet(file.getManifest(), Manifest::new);
    }
  }

  private static void wrap(Path jar, Manifest manifest, String name) throws IOException {
    Matcher parts = VERSIONED.matcher(name);
    boolean versioned = parts.matches();
    Attributes headers = manifest.getMainAttributes();
    headers.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    headers.putValue(Constants.BUNDLE_MANIFESTVERSION, "2");
    headers.putValue(
        Constants.BUNDLE_SYMBOLICNAME,
        (versioned ? parts.group(1) : name).replaceAll("[^\\w.-]", "_"));
    headers.putValue(Constants.BUNDLE_VERSION, versioned ? parts.group(2) : "0");
    headers.putValue(Constants.DYNAMICIMPORT_PACKAGE, "*");
    try (FileSystem zip = FileSystems.newFileSystem(jar)) {
      Files.createDirectories(zip.getPath("META-INF"));
      try (OutputStream out = Files.newOutputStream(zip.getPath(JarFile.MANIFEST_NAME))) {
        manifest.write(out);
      }
    }
  }

  private static BundleFile read(Path jar, @Nullable String origin, long arrival)
      throws IOException {
    Attributes headers = manifest(jar).getMainAttributes();
    String name =
        Objects.requireNonNullElse(
            headers.getValue(Constants.BUNDLE_SYMBOLICNAME), jar.getFileName().toString());
    Version version = Version.parseVersion(headers.getValue(Constants.BUNDLE_VERSION));
    return new BundleFile(jar, origin, name.split(";", 2)[0].strip(), version, arrival);
  }

  /** The framework reads the jar where it is. */
  String location() {
    return "reference:" + jar.toUri();
  }

  @Override
  public String toString() {
    return origin == null ? "the shipped " + jar.getFileName() : "deploy/" + origin;
  }
}
