package org.carpool.office.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.poi.ss.usermodel.Cell;
import org.apache.poi.ss.usermodel.Sheet;
import org.apache.poi.ss.usermodel.Workbook;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Effect;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** An excel and a ppt source over one folder, called as the engine calls them. */
abstract class Office {
  @TempDir Path home;
  Path folder;
  Source excel;
  Source ppt;
  final List<String> notes = new ArrayList<>();

  record Recorded(Arguments arguments, Hints hints, List<Row> rows, List<CarpoolException> faults)
      implements Call {
    @Override
    public void emit(Object row) {
      rows.add((Row) row);
    }

    @Override
    public void fail(CarpoolException cause) {
      faults.add(cause);
    }

    @Override
    public void onCancel(Runnable action) {}
  }

  @BeforeEach
  void openSources() throws IOException {
    folder = Files.createDirectory(home.resolve("files"));
    excel = new ExcelKind().open(config());
    ppt = new PptKind().open(config());
  }

  SourceConfig config() {
    return new SourceConfig("office", home, Map.of("folder", "files"), notes::add);
  }

  static CodeCall function(Source source, String name) {
    return source.calls().stream()
        .filter(call -> call.signature().name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  static List<Recorded> batch(Source source, String name, List<Arguments> arguments)
      throws Exception {
    CodeCall function = function(source, name);
    List<Recorded> calls =
        arguments.stream()
            .map(
                each ->
                    new Recorded(
                        function.canonical(each),
                        Hints.none(),
                        new ArrayList<>(),
                        new ArrayList<>()))
            .toList();
    if (function instanceof Read read) {
      read.readBatch(List.copyOf(calls));
    } else {
      ((Effect) function).apply(List.copyOf(calls));
    }
    return calls;
  }

  static List<Row> call(Source source, String name, Object... arguments) throws Exception {
    Recorded call = batch(source, name, List.of(Arguments.of(arguments))).get(0);
    if (!call.faults.isEmpty()) {
      throw call.faults.get(0);
    }
    return call.rows;
  }

  static Row record(Object... namesAndValues) {
    Map<Object, Object> fields = new LinkedHashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      fields.put(namesAndValues[i], namesAndValues[i + 1]);
    }
    return (Row) Values.of(fields);
  }

  /** Adds a row. Text that starts with = is a formula. */
  static void append(Sheet sheet, Object... values) {
    var row = sheet.createRow(sheet.getLastRowNum() + 1);
    for (int i = 0; i < values.length; i++) {
      Cell cell = row.createCell(i);
      if (values[i] instanceof Number number) {
        cell.setCellValue(number.doubleValue());
      } else if (values[i] instanceof LocalDateTime time) {
        cell.setCellValue(time);
      } else if (values[i] instanceof String text && text.startsWith("=")) {
        cell.setCellFormula(text.substring(1));
      } else if (values[i] instanceof String text) {
        cell.setCellValue(text);
      }
    }
  }

  Path save(Workbook workbook, String name) throws IOException {
    try (workbook;
        OutputStream stream = Files.newOutputStream(folder.resolve(name))) {
      workbook.write(stream);
    }
    return folder.resolve(name);
  }
}
