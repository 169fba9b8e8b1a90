package org.carpool.itests.probe;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.carpool.itests.harness.Cli;

/** Makes the bundles that tests deploy. */
public final class Jars {
  /** With the header {@code Service-Component: waiting.xml}, a kind that lacks a service. */
  private static final String WAITING =
      """
      <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0" name="needy">
        <implementation class="%s"/>
        <service><provide interface="org.carpool.api.source.SourceKind"/></service>
        <reference name="clock" interface="java.time.Clock"/>
      </scr:component>
      """;

  private Jars() {}

  /** The bundle of {@link ProbeKind}, with more headers as names and values in turn. */
  public static byte[] probe(String version, String... headers) throws IOException {
    Manifest manifest = new Manifest();
    Attributes main = manifest.getMainAttributes();
    main.putValue("Manifest-Version", "1.0");
    main.putValue("Bundle-ManifestVersion", "2");
    main.putValue("Bundle-SymbolicName", "example.probe");
    main.putValue("Bundle-Version", version);
    main.putValue("Bundle-Activator", ProbeKind.class.getName());
    main.putValue("Import-Package", "org.carpool.api,org.carpool.api.source,org.osgi.framework");
    for (int i = 0; i < headers.length; i += 2) {
      main.putValue(headers[i], headers[i + 1]);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JarOutputStream jar = new JarOutputStream(bytes, manifest)) {
      jar.putNextEntry(new JarEntry("waiting.xml"));
      jar.write(WAITING.formatted(ProbeKind.class.getName()).getBytes(StandardCharsets.UTF_8));
      for (Class<?> type : ProbeKind.class.getNestMembers()) {
        String file = type.getName().replace('.', '/') + ".class";
        jar.putNextEntry(new JarEntry(file));
        try (InputStream in = type.getResourceAsStream("/" + file)) {
          in.transferTo(jar);
        }
      }
    }
    return bytes.toByteArray();
  }

  /** A shipped source bundle under another version. */
  public static byte[] shipped(String name, String version) throws IOException {
    Path copy = Files.createTempFile("bundle", ".jar");
    try {
      Files.write(copy, Files.readAllBytes(Cli.DISTRIBUTION.resolve("bundles/sources/" + name)));
      try (FileSystem zip = FileSystems.newFileSystem(copy)) {
        Path file = zip.getPath("META-INF/MANIFEST.MF");
        Manifest manifest = new Manifest(new ByteArrayInputStream(Files.readAllBytes(file)));
        manifest.getMainAttributes().putValue("Bundle-Version", version);
        try (OutputStream out = Files.newOutputStream(file)) {
          manifest.write(out);
        }
      }
      return Files.readAllBytes(copy);
    } finally {
      Files.delete(copy);
    }
  }
}
