package org.carpool.office.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.apache.poi.hssf.record.crypto.Biff8EncryptionKey;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.apache.poi.poifs.crypt.EncryptionInfo;
import org.apache.poi.poifs.crypt.EncryptionMode;
import org.apache.poi.poifs.crypt.Encryptor;
import org.apache.poi.poifs.filesystem.POIFSFileSystem;
import org.apache.poi.ss.usermodel.Sheet;
import org.apache.poi.ss.usermodel.Workbook;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BadFilesTest extends Office {
  private static final Row DATA = record("day", "Monday", "sales", 3);

  private Path sound(Workbook workbook, String name) throws IOException {
    Sheet sheet = workbook.createSheet("S");
    append(sheet, "n");
    IntStream.range(0, 200).forEach(n -> append(sheet, n));
    return save(workbook, name);
  }

  private void assertRefusedAndKept(Path file, String cause) throws IOException {
    byte[] before = Files.readAllBytes(file);
    String name = file.getFileName().toString();
    assertThatThrownBy(() -> call(excel, "rows", name, "S"))
        .isInstanceOf(CarpoolException.class)
        .hasMessageContainingAll(name, cause);
    assertThatThrownBy(() -> call(excel, "chart", name, DATA, "day"))
        .isInstanceOf(CarpoolException.class)
        .hasMessageContainingAll(name, cause);
    assertThat(file).hasBinaryContent(before);
  }

  private Path withSheetXml(UnaryOperator<String> change) throws IOException {
    Path file = folder.resolve("changed.xlsx");
    try (ZipFile zip = new ZipFile(sound(new XSSFWorkbook(), "b.xlsx").toFile());
        ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(file))) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        String xml = new String(zip.getInputStream(entry).readAllBytes(), UTF_8);
        out.putNextEntry(new ZipEntry(entry.getName()));
        out.write(
            (entry.getName().endsWith("sheet1.xml") ? change.apply(xml) : xml).getBytes(UTF_8));
      }
    }
    return file;
  }

  @Test
  void aFileThatIsNoWorkbookIsRefusedAndKept() throws IOException {
    assertRefusedAndKept(
        Files.writeString(folder.resolve("text.xlsx"), "a,b\n1,2\n"), "not an Office document");
    assertRefusedAndKept(Files.createFile(folder.resolve("empty.xlsx")), "is empty");
    byte[] whole = Files.readAllBytes(sound(new XSSFWorkbook(), "b.xlsx"));
    assertRefusedAndKept(
        Files.write(folder.resolve("cut.xlsx"), Arrays.copyOf(whole, whole.length - 900)),
        "corrupt");
    assertRefusedAndKept(withSheetXml(xml -> xml.substring(0, xml.length() / 2)), "corrupt");
  }

  @Test
  void aZipBombIsRefused() throws IOException {
    assertRefusedAndKept(
        withSheetXml(xml -> xml.replace("<sheetData>", "<sheetData>" + " ".repeat(20_000_000))),
        "zip bomb");
  }

  @Test
  void anEntityIsNeverExpanded() throws IOException {
    assertRefusedAndKept(
        withSheetXml(
            xml -> xml.replace("<worksheet", "<!DOCTYPE worksheet [<!ENTITY e \"7\">]><worksheet")),
        "corrupt");
  }

  @Test
  void anEncryptedWorkbookIsRefused() throws Exception {
    Path file = sound(new XSSFWorkbook(), "b.xlsx");
    try (POIFSFileSystem container = new POIFSFileSystem()) {
      Encryptor encryptor = new EncryptionInfo(EncryptionMode.standard).getEncryptor();
      encryptor.confirmPassword("secret");
      try (OutputStream stream = encryptor.getDataStream(container)) {
        Files.copy(file, stream);
      }
      try (OutputStream stream = Files.newOutputStream(file)) {
        container.writeFilesystem(stream);
      }
    }
    assertRefusedAndKept(file, "encrypted");

    Biff8EncryptionKey.setCurrentUserPassword("secret");
    sound(new HSSFWorkbook(), "old.xls");
    Biff8EncryptionKey.setCurrentUserPassword(null);
    assertThatThrownBy(() -> call(excel, "rows", "old.xls", "S")).hasMessageContaining("encrypted");
  }

  @ParameterizedTest
  @ValueSource(strings = {"b.xlsx", "b.xls"})
  void aDamagedFileGivesOnlyCodedErrors(String name) throws Exception {
    Path file = sound(name.endsWith("x") ? new XSSFWorkbook() : new HSSFWorkbook(), name);
    List<Row> rows = call(excel, "rows", name, "S");
    byte[] whole = Files.readAllBytes(file);
    Random random = new Random(5);
    for (int i = 0; i < 60; i++) {
      byte[] damaged = whole.clone();
      damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
      Files.write(file, damaged);
      try {
        List<Row> read = call(excel, "rows", name, "S");
        // Only the newer format has checksums.
        assertThat(read.equals(rows) || name.endsWith(".xls")).isTrue();
      } catch (CarpoolException e) {
        assertThat(e.getMessage()).containsAnyOf(name, "no sheet");
      }
    }
  }

  @Test
  void noPathLeavesTheFolder() throws Exception {
    Path outside = Files.createDirectory(home.resolve("outside"));
    Path secret = Files.move(sound(new XSSFWorkbook(), "b.xlsx"), outside.resolve("b.xlsx"));
    Files.createSymbolicLink(folder.resolve("door"), outside);
    Files.createSymbolicLink(folder.resolve("link.xlsx"), secret);
    Files.createSymbolicLink(folder.resolve("dangling.xlsx"), outside.resolve("new.xlsx"));
    for (String name :
        List.of(
            "../outside/b.xlsx",
            secret.toString(),
            "door/b.xlsx",
            "door/new/c.xlsx",
            "link.xlsx",
            "link",
            "dangling.xlsx",
            "",
            ".",
            "a\0.xlsx")) {
      for (ThrowingCallable use :
          List.<ThrowingCallable>of(
              () -> call(excel, "rows", name, "S"),
              () -> call(excel, "chart", name, DATA, "day"))) {
        assertThatThrownBy(use)
            .as(name)
            .isInstanceOfSatisfying(
                CarpoolException.class,
                e -> assertThat(e.code()).isEqualTo(ErrorCode.BAD_ARGUMENT));
      }
    }
    assertThat(outside.toFile().list()).containsExactly("b.xlsx");
    assertThat(call(excel, "chart", "a/../sub/c", DATA, "day").get(0).get("file"))
        .isEqualTo("sub/c.xlsx");
    assertThatThrownBy(() -> call(excel, "chart", "c.xls", DATA, "day"))
        .hasMessageContaining("only .xlsx");
  }
}
