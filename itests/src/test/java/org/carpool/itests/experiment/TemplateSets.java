package org.carpool.itests.experiment;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The paper's four tables, and sets of requests from its four templates. The source {@code rdb}
 * holds supplier, product and purchases; {@code quadtree} holds the map.
 *
 * <p>The data falls into cells that share no part, quantity, price or place. A request reads within
 * one cell, so it has something in common only with the requests of its own group, which have the
 * same cell and template. Within a group the type of the set decides how calls relate.
 */
public final class TemplateSets {
  /** The columns to index, as the {@code index} key lists them. */
  public static final String INDEXES =
      "supplier.pno, supplier.qty, product.pno, product.price, purchases.pno";

  private static final int PARTS = 8;
  private static final int SUPPLIERS = 10;
  private static final int STOCKS = 48;
  private static final int PURCHASES = 24;
  private static final int SPAN = 100;
  private static final int CELLS_PER_ROW = 100;
  private static final int MAX_GROUP = 10;

  /** What the requests of a group have in common. */
  public enum Kind {
    /** Equivalent calls only. */
    TYPE_1,
    /** Equivalent and implied calls. */
    TYPE_2,
    /** Equivalent, implied and overlapping calls. */
    TYPE_3,
    /** Equivalent calls of the one template that has no map. */
    RELATIONAL,
    /** No groups: constants are drawn freely over some cells, so that merges compete. */
    FREE
  }

  private final int cells;

  /** A set needs a cell for each group, and for each request that shares nothing. */
  public TemplateSets(int cells) {
    this.cells = cells;
  }

  /** Writes the three tables to {@code tables/} and the map, with x and y, to {@code maps/}. */
  public void writeData(Path home) throws IOException {
    Random random = new Random(0);
    write(
        home.resolve("tables/supplier.csv"),
        "sname,pno,qty",
        STOCKS,
        (cell, n) ->
            "s"
                + (cell * SUPPLIERS + random.nextInt(SUPPLIERS))
                + ","
                + (cell * PARTS + n % PARTS)
                + ","
                + (cell * SPAN + random.nextInt(SPAN)));
    write(
        home.resolve("tables/product.csv"),
        "pno,price,color",
        PARTS,
        (cell, n) ->
            (cell * PARTS + n)
                + ","
                + price(cell, n)
                + ","
                + List.of("red", "green", "blue").get(random.nextInt(3)));
    write(
        home.resolve("tables/purchases.csv"),
        "customer_name,pno",
        PURCHASES,
        (cell, n) -> "c" + random.nextInt(5000) + "," + (cell * PARTS + random.nextInt(PARTS)));
    write(
        home.resolve("maps/map.csv"),
        "name,x,y",
        SUPPLIERS,
        (cell, n) ->
            "s"
                + (cell * SUPPLIERS + n)
                + ","
                + (x(cell) - 35 + random.nextInt(70))
                + ","
                + (y(cell) - 35 + random.nextInt(70)));
  }

  private void write(
      Path file, String header, int rowsPerCell, BiFunction<Integer, Integer, String> row)
      throws IOException {
    Files.createDirectories(file.getParent());
    Stream<String> rows =
        IntStream.range(0, cells * rowsPerCell)
            .mapToObj(n -> row.apply(n / rowsPerCell, n % rowsPerCell));
    Files.write(file, Stream.concat(Stream.of(header), rows).toList());
  }

  /**
   * Draws a set.
   *
   * @param share the part of the requests that are in groups of 2 to 10; the sharing factor is near
   *     it
   */
  public List<String> draw(Kind kind, int count, double share, long seed) {
    Random random = new Random(seed);
    if (kind == Kind.FREE) {
      int reach = (int) Math.min(cells, Math.max(2, 4 * count * (1.05 - share)));
      return Stream.generate(() -> drawFreely(reach, random)).limit(count).toList();
    }
    List<Integer> free = new ArrayList<>(IntStream.range(0, cells).boxed().toList());
    Collections.shuffle(free, random);
    List<String> requests = new ArrayList<>();
    int grouped = (int) Math.round(count * share);
    while (requests.size() < count) {
      int left = grouped - requests.size();
      int size = left < 2 ? 1 : Math.min(left, 2 + random.nextInt(MAX_GROUP - 1));
      size += left - size == 1 ? 1 : 0;
      Group group = new Group(kind, free.remove(free.size() - 1), random);
      for (int member = 0; member < size; member++) {
        requests.add(group.request(member == 0));
      }
    }
    Collections.shuffle(requests, random);
    return requests;
  }

  private static String drawFreely(int reach, Random random) {
    Supplier<String> operator = () -> List.of("<=", "=", ">=").get(random.nextInt(3));
    IntFunction<String> range =
        perCell -> {
          int low = random.nextInt(reach * perCell);
          return low + ", " + (low + random.nextInt(4 * perCell));
        };
    int template = random.nextInt(4);
    int pno = random.nextInt(reach * PARTS);
    int cell = random.nextInt(reach);
    return request(
        template,
        template < 2
            ? pno + ", qty, \"" + operator.get() + "\", " + random.nextInt(reach * SPAN)
            : range.apply(SPAN),
        pno,
        template == 1
            ? range.apply(SPAN)
            : "\"" + operator.get() + "\", " + price(cell, pno % PARTS),
        template == 3
            ? range.apply(PARTS)
            : x(cell) + ", " + y(cell) + ", " + (20 + random.nextInt(2 * SPAN)));
  }

  /** One of the four templates, with the constants of its three calls. */
  private static String request(int template, String stock, int pno, String price, String third) {
    return String.join(
        " & ",
        "r("
            + (template == 3 ? "C.customer_name" : "S.sname")
            + ", P.price) :- "
            + stock(template, stock, pno),
        template == 3
            ? "in(C, rdb:rngselect(purchases, pno, " + third + ")) & S.pno = C.pno"
            : "in(M, quadtree:range(map, " + third + ")) & S.sname = M.name",
        "in(P, rdb:"
            + (template == 1 ? "rngselect" : "select")
            + "(product, price, "
            + price
            + ")) & S.pno = P.pno");
  }

  private static String stock(int template, String constants, int pno) {
    return template < 2
        ? "in(S, rdb:select2(supplier, pno, \"=\", " + constants + "))"
        : "in(S, rdb:rngselect(supplier, qty, " + constants + ")) & S.pno = " + pno;
  }

  private static int price(int cell, int part) {
    return cell * SPAN + 10 + 10 * part;
  }

  private static int x(int cell) {
    return cell % CELLS_PER_ROW * SPAN + SPAN / 2;
  }

  private static int y(int cell) {
    return cell / CELLS_PER_ROW * SPAN + SPAN / 2;
  }

  /** A template with its first request's constants, of which the others' are variations. */
  private static final class Group {
    private final Random random;
    private final int cell;
    private final int template;
    private final int part;
    private final String operator;
    private final int variations;

    Group(Kind kind, int cell, Random random) {
      this.random = random;
      this.cell = cell;
      this.template = kind == Kind.RELATIONAL ? 3 : random.nextInt(4);
      this.part = 3 + random.nextInt(2);
      this.operator = random.nextBoolean() ? "<=" : ">=";
      this.variations = kind == Kind.TYPE_3 ? 3 : kind == Kind.TYPE_2 ? 2 : 1;
    }

    /** Each call is the first request's (0), within it (1), or shifted against it (2). */
    String request(boolean first) {
      IntSupplier variation = () -> first ? 0 : random.nextInt(variations);
      int pno = cell * PARTS + part;
      int base = cell * SPAN;
      int margin = 10 + (variation.getAsInt() == 0 ? 0 : 1 + random.nextInt(25));
      return TemplateSets.request(
          template,
          template < 2
              ? pno
                  + ", qty, \""
                  + operator
                  + "\", "
                  + (operator.equals(">=") ? base + margin : base + SPAN - margin)
              : range(base + 20, base + 79, 20, variation.getAsInt()),
          pno,
          template == 1
              ? range(base + 20, base + 79, 20, variation.getAsInt())
              : "\"=\", " + price(cell, part),
          template == 3
              ? range(cell * PARTS + 1, cell * PARTS + 6, 1, variation.getAsInt())
              : x(cell)
                  + ", "
                  + y(cell)
                  + ", "
                  + (45 - (variation.getAsInt() == 0 ? 0 : 1 + random.nextInt(15))));
    }

    private String range(int low, int high, int play, int variation) {
      int step = 1 + random.nextInt(play);
      int shift = random.nextBoolean() ? step : -step;
      return switch (variation) {
        case 0 -> low + ", " + high;
        case 1 -> (low + step) + ", " + (high - random.nextInt(play + 1));
        default -> (low + shift) + ", " + (high + shift);
      };
    }
  }
}
