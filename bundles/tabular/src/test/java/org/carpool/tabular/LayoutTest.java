package org.carpool.tabular;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LayoutTest extends SavedFiles {
  private static final String CLEAN =
      "{name: \"Ann\", n: 1, at: 1.5} {name: \"Bo, Jr\", n: 2, at: null}";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,n,at\nAnn,1,1.5\n\"Bo, Jr\",2,\n",
        "name,n,at\rAnn,1,1.5\r\"Bo, Jr\",2,",
        "name;n;at\r\nAnn;1;1,5\r\nBo, Jr;2;\r\n",
        "name\tn\tat\nAnn\t1\t\"1.5\"\n\"Bo, Jr\"\t2\t\n",
        "sep=|\nname|n|at\nAnn|1|1.5\nBo, Jr|2|\n",
        "\"name\" , n ,at\u00a0\n Ann , \"1\",1.5\n \"Bo, Jr\" ,2,\"\"\n",
        "Staff report\nname,n,at\nAnn,1,1.5\n\"Bo, Jr\",2,\n",
        "Staff, by name;;\n;;\nname;n;at\nAnn;1;1.5\nBo, Jr;2;\n",
        "Exported,2024-01-31\nBy,Ann\n\nname,n,at\nAnn,1,1.5\n\"Bo, Jr\",2,\n",
        "Exported,2024-01-31\nBy,Ann\nname,n,at\nAnn,1,1.5\n\"Bo, Jr\",2,\n",
        "Staff, Rome, 2024\n\nname,n,at\nAnn,1,1.5\n\"Bo, Jr\",2,\n",
        "Who,Values,\nname,n,at\nAnn,1,1.5\n\"Bo, Jr\",2,\n",
        "# one\n# two\nname,n,at\nAnn,1,1.5\n# three\n\"Bo, Jr\",2,\n",
        "\n,name,n,at,\n\n,Ann,1,1.5,\n  \n,\"Bo, Jr\",2,,\n,,,,\n\n",
        "name,n,at\nAnn,1,1.5\nname,n,at\n\"Bo, Jr\",2,\n",
        "name,n,at\nAnn,1,1.5\n\"Bo, Jr\",2,\nTotal,3,1.5\n"
      })
  void everyLayoutGivesTheCleanResult(String text) throws IOException {
    assertThat(read(text)).isEqualTo(CLEAN);
  }

  @Test
  void emptyAndRepeatedHeadersGetNames() throws IOException {
    assertThat(read(",a,a,a_2\n1,2,3,4\n")).isEqualTo("{column_1: 1, a: 2, a_3: 3, a_2: 4}");
    assertThat(read(",a\n0,x\n")).isEqualTo("{column_1: 0, a: \"x\"}");
    assertThat(read("a,,b\nx,y,z\n")).isEqualTo("{a: \"x\", column_2: \"y\", b: \"z\"}");
    assertThat(read("a,b,\nx,1,\ny,2,note\n")).startsWith("{a: \"x\", b: 1, column_3: null}");
  }

  @Test
  void aTitleIsFoundAboveTextAndAboveYears() throws IOException {
    assertThat(read("Staff,\nname,city\nAnn,Rome\n")).isEqualTo("{name: \"Ann\", city: \"Rome\"}");
    assertThat(read("Sales,,\nname,2019,2020\nAnn,1,2\n"))
        .isEqualTo("{name: \"Ann\", 2019: 1, 2020: 2}");
    assertThat(notes)
        .hasSize(2)
        .allMatch(note -> note.contains("line 2") && note.contains("header.row"));
  }

  @Test
  void oneColumnIsNotSplitByWhatSomeOfItsCellsHold() throws IOException {
    assertThat(read("tag\na;b\nc\nd|e\nf\n"))
        .isEqualTo("{tag: \"a;b\"} {tag: \"c\"} {tag: \"d|e\"} {tag: \"f\"}");
    assertThat(read("tag\na\nb;c\n")).isEqualTo("{tag: \"a\"} {tag: \"b;c\"}");
    assertRefused("name\nAnn\nLee, Bo\nCy\nDi\n", "line 3", "quotes");
  }

  @Property(seed = "7", tries = 400)
  void aCleanFileLosesNoRowAndKeepsItsHeader(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    List<String> cells =
        List.of("x", "NA", "", "7", "2020", "1.5", "2024-01-31", "\"a,b\"", "c;d", "\"e\nf\"");
    int width = random.nextInt(2, 5);
    int rows = random.nextInt(8);
    List<String> names = List.of("p", "q", "r", "s").subList(0, width);
    StringBuilder text = new StringBuilder(String.join(",", names));
    for (int row = 0; row < rows; row++) {
      text.append('\n').append(cells.get(random.nextInt(2) * 3));
      random
          .ints(width - 1, 0, cells.size())
          .forEach(cell -> text.append(',').append(cells.get(cell)));
    }
    folder = Files.createTempDirectory("clean");
    try {
      Table table = open(text.toString().getBytes(UTF_8));
      assertThat(table.schema().names()).as("%s", text).isEqualTo(names);
      assertThat(table.rowCount()).isEqualTo(rows);
    } finally {
      Files.delete(folder.resolve("t.csv"));
      Files.delete(folder);
    }
  }

  @Test
  void aFileWithoutAHeaderLosesNoRow() throws IOException {
    assertRefused("ABE,853\nATL,1\n", "line 1", "header.row");
    assertThat(read("ABE,853\n", "header.row", "0"))
        .isEqualTo("{column_1: \"ABE\", column_2: 853}");
    assertThat(read("a,b\nc,7\nx,1\n", "header.row", "1, t:2")).isEqualTo("{c: \"x\", 7: 1}");
  }

  @Test
  void aRowCalledTotalStaysIfItIsNoSum() throws IOException {
    assertThat(read("firm,n\nBP,1\nTotal,5\n")).endsWith("{firm: \"Total\", n: 5}");
    assertThat(read("firm,n\nBP,1\nTotal,1\n", "total.row", "keep")).contains("Total");
  }

  @Test
  void brokenFilesAreRefusedWithTheirLine() {
    assertRefused("", "empty");
    assertRefused("a,b\n1,2\n3,4,5\n", "line 3", "3 cells");
    assertRefused("a,b\n1,2\n3,\"x\n5,6\n", "line 3", "quote");
    assertRefused("a,b,c\n1,2,3\n4,5", "line 3", "cut off");
    assertRefused("price\n1,5\n2,5\n", "delimiter");
  }

  @Test
  void quotedTextIsKeptWhole() throws IOException {
    assertThat(read("a,b,c\n\" x \",\"1\n\"\"2\"\"\",5\" disk\n"))
        .isEqualTo("{a: \" x \", b: \"1\\u000a\\\"2\\\"\", c: \"5\\\" disk\"}");
    assertThat(read("a\tb\tc\nx\t\t\"z\"\n\"x\"\t\tz\n"))
        .isEqualTo("{a: \"x\", b: null, c: \"z\"} {a: \"x\", b: null, c: \"z\"}");
  }

  @Test
  void aHeaderAloneIsAnEmptyTable() throws IOException {
    Table table = open("a;b\n".getBytes(UTF_8));
    assertThat(table.schema()).hasToString("{a: any, b: any}");
    assertThat(table.rowCount()).isZero();
  }

  @Test
  void aWrongSettingNamesItsKey() {
    assertThatThrownBy(() -> options("date.order", "dd/mm"))
        .hasMessageContaining("\"date.order\" takes dmy");
    assertThatThrownBy(() -> options("encoding", "no such")).hasMessageContaining("\"encoding\"");
  }
}
