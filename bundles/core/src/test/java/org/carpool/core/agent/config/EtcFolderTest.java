package org.carpool.core.agent.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.carpool.core.syntax.Invariant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EtcFolderTest implements EtcFolder.Listener {
  private final List<String> heard = new ArrayList<>();
  @TempDir Path folder;
  private EtcFolder etc;

  @BeforeEach
  void watchTheFolder() {
    etc = new EtcFolder(folder, this, new Secrets());
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"})
  void readsWhatNotepadSaves(String encoding) throws IOException {
    String mark = encoding.startsWith("UTF") ? "\uFEFF" : "";
    Files.write(folder.resolve("carpool.k-s.cfg"), (mark + "load = Köln\r\n").getBytes(encoding));
    Files.write(
        folder.resolve("own.inv"),
        (mark + "# Köln\r\ntrue => in(X, a:f()) = in(Y, b:f());\r\n").getBytes(encoding));
    etc.readAll();
    assertThat(heard).containsExactly("k s {load=Köln}", "own.inv 1");
  }

  @Test
  void anEmptyFileDefinesASourceButDoesNotEmptyOne() throws IOException {
    save("carpool.k-s.cfg", "");
    save("carpool.k-s.cfg", "a = 1");
    save("carpool.k-s.cfg", "");
    assertThat(heard)
        .containsExactly(
            "k s {}", "k s {a=1}", "k s: it is empty. To mean that, write a # comment in it");
  }

  @Test
  void aBrokenInvariantFileLeavesItsEarlierContentUntilItIsMended() throws IOException {
    save("own.inv", "true => in(X, a:f()) = in(Y, b:f());");
    save("own.inv", "\ntrue => in(X");
    assertThat(heard).containsExactly("own.inv 1");
    assertThat(etc.problems().get("own.inv"))
        .startsWith("etc/own.inv, line 2, column")
        .endsWith("(its earlier content stays in use)");
    save("own.inv", "");
    assertThat(etc.problems()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"carpool.k-s.cfg.txt", "carpool.k.cfg", "Carpool.k-s.cfg", "own.INV"})
  void aMisnamedFileIsPointedOut(String name) throws IOException {
    save(name, "a = 1");
    assertThat(heard).isEmpty();
    assertThat(etc.problems().get(name)).contains("Name it carpool.KIND-NAME.cfg");
  }

  private void save(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
    etc.read(name, true);
  }

  @Override
  public void settings(Map<String, String> entries) {
    heard.add("settings " + entries);
  }

  @Override
  public void source(String kind, String name, Map<String, String> entries) {
    heard.add(kind + " " + name + " " + entries);
  }

  @Override
  public void unreadableSource(String kind, String name, String reason) {
    heard.add(kind + " " + name + ": " + reason);
  }

  @Override
  public void configuration(String pid, Map<String, String> entries) {
    heard.add(pid + " " + entries);
  }

  @Override
  public void invariants(String file, List<Invariant> invariants) {
    heard.add(file + " " + invariants.size());
  }
}
