package org.carpool.quadtree.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SearchTest {
  @TempDir Path home;
  private final List<String> notes = new ArrayList<>();
  private Source source;

  private record Recorded(Arguments arguments, Hints hints, List<Row> rows) implements Call {
    @Override
    public void emit(Object row) {
      rows.add((Row) row);
    }

    @Override
    public void fail(CarpoolException cause) {
      throw cause;
    }

    @Override
    public void onCancel(Runnable action) {}
  }

  private void open(String csv) throws IOException {
    Files.writeString(home.resolve("m.csv"), csv);
    source =
        new QuadtreeKind()
            .open(
                new SourceConfig(
                    "geo", home, Map.of("load", ".", "x", "LON", "y", "lat"), notes::add));
  }

  private Read call(Shape shape) {
    return (Read) source.calls().get(shape.ordinal());
  }

  private List<Row> rows(Shape shape, Arguments arguments) throws Exception {
    Recorded call = new Recorded(call(shape).canonical(arguments), Hints.none(), new ArrayList<>());
    call(shape).read(call);
    return call.rows;
  }

  private List<Object> ids(Shape shape, Object... arguments) throws Exception {
    return rows(shape, Arguments.of(arguments)).stream()
        .map(row -> row.get("id"))
        .sorted()
        .toList();
  }

  @Test
  void boundsAreInclusiveAndReversedOnesAreEmpty() throws Exception {
    open("id,lon,lat\na,0,0\nb,3,4\nc,3,4\nd,-1,9\ne,,1\n");
    assertThat(ids(Shape.RANGE, "M", 0, 0, 5)).containsExactly("a", "b", "c");
    assertThat(ids(Shape.RANGE, "m", 3, 4, 0)).containsExactly("b", "c");
    assertThat(ids(Shape.RANGE, "m", 0, 0, -5)).isEmpty();
    assertThat(ids(Shape.RANGE, "m", 0, 0, 1e200)).hasSize(4);
    assertThat(ids(Shape.RANGE, "m", Double.NaN, 0, 1)).isEmpty();
    assertThat(ids(Shape.VERTICAL, "m", -1, 0)).containsExactly("a", "d");
    assertThat(ids(Shape.VERTICAL, "m", 3, 0)).isEmpty();
    assertThat(ids(Shape.HORIZONTAL, "m", 1, 9)).containsExactly("b", "c", "d");
    assertThat(ids(Shape.WINDOW, "m", 0, 1, 3, 9)).containsExactly("b", "c");
    assertThat(notes.get(0)).contains("1 of its rows lack a coordinate");
  }

  @Test
  void aStripComparesWithoutRounding() throws Exception {
    open("id,lon,lat\na,0.1,0\nb,0.10000000000000000001,0\n");
    assertThat(ids(Shape.VERTICAL, "m", 0, new BigDecimal("0.1"))).containsExactly("a");
    assertThat(ids(Shape.VERTICAL, "m", new BigDecimal("0.10000000000000000001"), 1))
        .containsExactly("b");
  }

  @Test
  void aFilterPicksExactlyWhatTheSearchFinds() throws Exception {
    open(
        IntStream.range(0, 900)
            .mapToObj(i -> i + "," + i % 30 / 10.0 + "," + i / 30 / 10.0 + "\n")
            .collect(Collectors.joining("", "id,lon,lat\n", "")));
    List<Row> all = rows(Shape.VERTICAL, Arguments.of("m", -1, 9));
    for (Shape shape : Shape.values()) {
      for (Arguments sample : call(shape).samples()) {
        assertThat(rows(shape, sample))
            .isEqualTo(
                all.stream().filter(call(shape).filter(sample).orElseThrow()::test).toList());
      }
    }
    Random random = new Random(3);
    for (int i = 0; i < 300; i++) {
      double x = random.nextInt(30) / 10.0;
      double radius = random.nextInt(14) / 10.0;
      Arguments circle = Arguments.of("m", x, 1.1, radius);
      Predicate<Row> inside =
          row ->
              Math.pow(PointMap.real(row, 1) - x, 2) + Math.pow(PointMap.real(row, 2) - 1.1, 2)
                  <= radius * radius;
      assertThat(rows(Shape.RANGE, circle))
          .isEqualTo(all.stream().filter(inside).toList())
          .isEqualTo(
              all.stream().filter(call(Shape.RANGE).filter(circle).orElseThrow()::test).toList());
    }
  }

  @Test
  void filesThatChangeComeAndGoAreFollowed() throws Exception {
    open("id,lon,lat\n");
    assertThat(ids(Shape.VERTICAL, "m", 0, 9)).isEmpty();
    Files.writeString(home.resolve("m.csv"), "lat;id;lon\n1;b;2,5\n");
    assertThat(ids(Shape.VERTICAL, "m", 2, 9)).containsExactly("b");
    Files.move(home.resolve("m.csv"), home.resolve("n.csv"));
    assertThat(ids(Shape.VERTICAL, "n", 2, 9)).containsExactly("b");
    assertThatThrownBy(() -> ids(Shape.VERTICAL, "m", 2, 9)).hasMessageContaining("no map \"m\"");
  }

  @Test
  void aBrokenFileFailsOnlyItsOwnMapUntilItIsMended() throws Exception {
    open("id,lon,lat\na,1,1\n");
    Files.writeString(home.resolve("n.csv"), "id,lon,lat\na,1,1\nb,east,1\n");
    assertThatThrownBy(() -> ids(Shape.VERTICAL, "n", 0, 9))
        .hasMessageContainingAll("n.csv", "\"east\"", "\"lon\"");
    assertThat(ids(Shape.VERTICAL, "m", 0, 9)).containsExactly("a");
    Files.writeString(home.resolve("n.csv"), "id,lon,lat\nb,2,1\n");
    assertThat(ids(Shape.VERTICAL, "n", 0, 9)).containsExactly("b");
  }

  @Test
  void aMissingColumnNamesItsKey() {
    assertThatThrownBy(() -> open("id,long,lat\n"))
        .hasMessageContainingAll("m.csv", "\"x\"", "\"long\"");
  }
}
