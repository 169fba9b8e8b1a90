package org.carpool.tabular;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.Test;

class ChangesTest extends SavedFiles {
  @Test
  void aFolderListsItsTablesOnly() throws IOException {
    for (String name : List.of("a.csv", "b.c.TSV", "._a.csv", "~$a.csv", "notes.txt")) {
      Files.createFile(folder.resolve(name));
    }
    assertThat(TableFiles.list(folder)).containsOnlyKeys("a", "b.c");
    assertThat(TableFiles.list(folder.resolve("notes.txt"))).containsOnlyKeys("notes");
    Files.createFile(folder.resolve("a.tsv"));
    assertThatThrownBy(() -> TableFiles.list(folder)).hasMessageContaining("same table");
  }

  @Test
  void aFingerprintFollowsBytesAndOwnOptions() throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), "a\n1\n");
    String first = TableFiles.fingerprint(file, options());
    Files.setLastModifiedTime(file, FileTime.fromMillis(0));
    assertThat(TableFiles.fingerprint(file, options("date.order", "other:dmy"))).isEqualTo(first);
    assertThat(TableFiles.fingerprint(file, options("date.order", "dmy"))).isNotEqualTo(first);
    Files.writeString(file, "a\n2\n");
    assertThat(TableFiles.fingerprint(file, options())).isNotEqualTo(first);
  }

  @Test
  void everyRewriteIsNoticedAndNothingElseReloads() throws Exception {
    Path file = folder.resolve("t.csv");
    Reloading<String> text = new Reloading<>(file, Files::readString);
    for (int i = 10; i < 99; i++) {
      Files.writeString(file, "v" + i);
      assertThat(text.current()).isEqualTo("v" + i);
    }
    while (!FileStamp.of(file).isSettled()) {
      Thread.sleep(5);
    }
    assertThat(text.current()).isSameAs(text.current());
    Files.delete(file);
    assertThatThrownBy(text::current).hasMessageContaining("no file");
  }

  @Test
  void aFileThatChangesBetweenPassesIsRefused() throws IOException {
    Table table = open("a\n1\n".getBytes(UTF_8));
    Files.writeString(folder.resolve("t.csv"), "a\n1\n2\n");
    assertThatThrownBy(() -> table.forEach(row -> {})).hasMessageContaining("changed");
  }
}
