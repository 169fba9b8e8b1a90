package org.carpool.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The agent of the paper's experiments, on generated data, and requests from its four templates.
 */
final class DemoAgent {
  private static final int SUPPLIERS = 500;
  private static final int PARTS = 200;
  private static final int STOCKS = 10_000;
  private static final int PURCHASES = 2000;
  private static final int SIDE = 1000;
  private static final List<String> COLORS = List.of("red", "green", "blue", "black", "white");

  private final Random random;

  private DemoAgent(long seed) {
    random = new Random(seed);
  }

  /** Writes the data and the sources' configurations into an empty folder. */
  static void write(Path home) throws IOException {
    DemoAgent draw = new DemoAgent(0);
    Path etc = Files.createDirectories(home.resolve("etc"));
    Files.writeString(
        etc.resolve("carpool.relational-rdb.cfg"),
        """
        load = tables
        index = supplier.pno, supplier.qty, product.pno, product.price, purchases.pno
        """);
    Files.writeString(etc.resolve("carpool.quadtree-quadtree.cfg"), "load = maps\nx = x\ny = y\n");
    csv(
        home.resolve("tables/supplier.csv"),
        "sname,pno,qty",
        STOCKS,
        n -> "s" + draw.upTo(SUPPLIERS) + "," + draw.upTo(PARTS) + "," + draw.upTo(1000));
    csv(
        home.resolve("tables/product.csv"),
        "pno,price,color",
        PARTS,
        n -> n + "," + draw.upTo(100) + "," + COLORS.get(n % COLORS.size()));
    csv(
        home.resolve("tables/purchases.csv"),
        "customer_name,pno",
        PURCHASES,
        n -> "c" + draw.upTo(PURCHASES / 2) + "," + draw.upTo(PARTS));
    csv(
        home.resolve("maps/map.csv"),
        "name,x,y",
        SUPPLIERS,
        n -> "s" + n + "," + draw.upTo(SIDE) + "," + draw.upTo(SIDE));
  }

  private static void csv(Path file, String header, int rows, IntFunction<String> row)
      throws IOException {
    Files.createDirectories(requireNonNull(file.getParent()));
    Files.write(
        file,
        Stream.concat(Stream.of(header), IntStream.rangeClosed(1, rows).mapToObj(row)).toList());
  }

  /** Requests that take the templates in turn, with random constants. */
  static List<String> requests(int count, long seed) {
    return IntStream.range(0, count).mapToObj(new DemoAgent(seed)::request).toList();
  }

  private String request(int number) {
    int part = upTo(PARTS);
    String stock =
        "in(S, rdb:select2(supplier, pno, \"=\", %s, qty, \"%s\", %s))"
            .formatted(part, operator(), 100 * upTo(9));
    int fewest = 50 * upTo(15);
    String stockRange =
        "in(S, rdb:rngselect(supplier, qty, %s, %s)) & S.pno = %s"
            .formatted(fewest, fewest + 50 * upTo(5), part);
    String near =
        "in(M, quadtree:range(map, %s, %s, %s)) & S.sname = M.name"
            .formatted(250 * upTo(3), 250 * upTo(3), 100 + 50 * upTo(6));
    String price =
        "in(P, rdb:select(product, price, \"%s\", %s)) & S.pno = P.pno"
            .formatted(operator(), 10 * upTo(9));
    int cheapest = 10 * upTo(5);
    String priceRange =
        "in(P, rdb:rngselect(product, price, %s, %s)) & S.pno = P.pno"
            .formatted(cheapest, cheapest + 10 * upTo(5));
    String bought =
        "in(C, rdb:rngselect(purchases, pno, %s, %s)) & S.pno = C.pno"
            .formatted(part - upTo(20), part + upTo(20));
    List<String> body =
        switch (number % 4) {
          case 0 -> List.of(stock, near, price);
          case 1 -> List.of(stock, near, priceRange);
          case 2 -> List.of(stockRange, near, price);
          default -> List.of(stockRange, price, bought);
        };
    String whom = body.contains(bought) ? "C.customer_name" : "S.sname";
    return "r%s(%s, P.price) :-\n    %s;".formatted(number + 1, whom, String.join("\n  & ", body));
  }

  private String operator() {
    return List.of("<=", "=", ">=").get(random.nextInt(3));
  }

  private int upTo(int most) {
    return 1 + random.nextInt(most);
  }
}
