package org.carpool.core.invariant;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.InvariantParser;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps derivations in a folder, so that a start need not repeat them. A file names all that its
 * derivation was made from, and has a checksum. One that does not fit is ignored, and a folder that
 * cannot be written only costs time.
 */
final class DerivedFiles {
  private static final Logger LOG = LoggerFactory.getLogger(DerivedFiles.class);

  /** Raise it when the layout changes, or what is derived. */
  private static final String FORMAT = "carpool derived invariants 1";

  private static final int MAX_FILES = 64;
  private static final int HEAD_LINES = 3;

  private final Path folder;

  DerivedFiles(Path folder) {
    this.folder = folder;
  }

  /** What was derived from these invariants; null if that is not here. */
  @Nullable Closure read(String key, List<Invariant> given) {
    Path file = file(key);
    if (!Files.exists(file)) {
      return null;
    }
    try {
      String text = Files.readString(file);
      int end = text.lastIndexOf('\n');
      String body = text.substring(0, end);
      List<String> lines = body.lines().toList();
      if (!text.substring(end + 1).equals(checksum(body))
          || !lines.get(0).equals(FORMAT)
          || !lines.get(1).equals(key)) {
        return null;
      }
      List<Derived> derived = new ArrayList<>();
      for (int i = HEAD_LINES; i < lines.size(); i += 3) {
        List<Invariant> premises = new ArrayList<>();
        for (String number : lines.get(i + 1).split(" ", -1)) {
          premises.add(given.get(Integer.parseInt(number)));
        }
        derived.add(derived(lines.get(i), premises, InvariantParser.parse(lines.get(i + 2), "")));
      }
      return new Closure(given, derived, Boolean.parseBoolean(lines.get(2)));
    } catch (IOException | RuntimeException e) {
      LOG.info("Ignoring {}: {}", file, e.toString());
      return null;
    }
  }

  /** The invariant is followed by a trivial one for each of its middle calls. */
  private static Derived derived(String origin, List<Invariant> premises, List<Invariant> read) {
    List<Term.Invocation> through = new ArrayList<>();
    for (Invariant carrier : read.subList(1, read.size())) {
      through.add(
          ((Conjunct.In) ((Expression.Conjunction) carrier.left()).conjuncts().get(0)).call());
    }
    Invariant plain = read.get(0);
    return new Derived(
        new Invariant(
            plain.condition(), plain.left(), plain.relation(), plain.right(), origin, through),
        premises);
  }

  void write(String key, Closure closure) {
    StringJoiner body =
        new StringJoiner("\n").add(FORMAT).add(key).add(String.valueOf(closure.complete()));
    for (Derived derived : closure.derived()) {
      StringJoiner premises = new StringJoiner(" ");
      derived
          .premises()
          .forEach(premise -> premises.add(String.valueOf(closure.given().indexOf(premise))));
      StringJoiner text = new StringJoiner("; ").add(derived.invariant().toString());
      derived
          .invariant()
          .through()
          .forEach(call -> text.add("true => in(X, %1$s) = in(X, %1$s)".formatted(call)));
      body.add(derived.invariant().origin()).add(premises.toString()).add(text.toString());
    }
    try {
      Files.createDirectories(folder);
      try (Stream<Path> listed = Files.list(folder)) {
        List<Path> files = listed.toList();
        for (Path stale : files.size() < MAX_FILES ? List.<Path>of() : files) {
          Files.deleteIfExists(stale);
        }
      }
      // A reader that sees only a part of the file finds the checksum wrong.
      Files.writeString(file(key), body + "\n" + checksum(body.toString()));
    } catch (IOException e) {
      LOG.info("Cannot keep derived invariants in {}: {}", folder, e.toString());
    }
  }

  private Path file(String key) {
    return folder.resolve(checksum(key) + ".txt");
  }

  private static String checksum(String text) {
    CRC32 sum = new CRC32();
    sum.update(text.getBytes(StandardCharsets.UTF_8));
    return Long.toHexString(sum.getValue());
  }
}
