package org.carpool.itests.sources;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.carpool.core.invariant.Closure;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.InvariantParser;
import org.carpool.core.syntax.RenameSource;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InvariantsIT {
  private static final String COPIES =
      "true => in(X, sales:select(T, A, Op, V)) = in(Y, copy:select(T, A, Op, V));";
  private static final String ITEMS = "id,price\n1,3\n2,10\n3,11\n4,20\n5,35\n";

  @TempDir Path folder;

  private static List<Invariant> appendix(String domain) throws IOException {
    try (InputStream text = InvariantsIT.class.getResourceAsStream("/paper/" + domain + ".inv")) {
      return InvariantParser.parse(new String(text.readAllBytes(), StandardCharsets.UTF_8), domain);
    }
  }

  private Home copies(String itemsOfCopy) {
    return new Home(folder)
        .write("sales/items.csv", ITEMS)
        .write("copy/items.csv", itemsOfCopy)
        .write("etc/carpool.relational-sales.cfg", "load = sales")
        .write("etc/carpool.relational-copy.cfg", "load = copy")
        .write("etc/copies.inv", COPIES);
  }

  @Test
  void everyInvariantOfThePapersAppendixIsShippedOrDerived() throws IOException {
    Cli.carpool("init", folder).run();
    Cli.Result listing = Cli.carpool("invariants", folder, "--derived").run();
    assertThat(listing.out())
        .contains("derived by Combine1")
        .doesNotContain("stopped at its budget");
    Closure listed = new Closure(InvariantParser.parse(listing.out(), "listing"), List.of(), true);
    assertThat(appendix("spatial").stream().map(new RenameSource("self", "geo")::apply))
        .hasSize(14)
        .allMatch(listed::entails);
    assertThat(appendix("relational").stream().map(new RenameSource("self", "rel")::apply))
        .hasSize(13)
        .allMatch(listed::entails);
  }

  @Test
  void oneCallServesRequestsOnTwoCopies() {
    Home home = copies(ITEMS);
    Cli.Result result =
        home.run(
            """
            q(X.id) :- in(X, sales:select(items, price, "<=", 3));
            q(X.id) :- in(X, copy:select(items, price, "<", 11)) & X.id > 1;
            """,
            "--stats",
            folder.resolve("stats.json"));
    assertThat(result.answers())
        .extracting(answer -> answer.get("rows").toString())
        .containsExactly("[[1]]", "[[2]]");
    JsonObject sources =
        JsonParser.parseString(home.read("stats.json"))
            .getAsJsonObject()
            .getAsJsonObject("sources");
    assertThat(
            sources.asMap().values().stream()
                .mapToInt(source -> source.getAsJsonObject().get("calls_made").getAsInt())
                .sum())
        .isEqualTo(1);
  }

  @Test
  void theCheckFindsACopyThatLagsAndPassesAllThatIsShipped() {
    Cli.Result result =
        Cli.carpool("invariants", copies(ITEMS.replace("5,35\n", "")), "--check").run();
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.out())
        .containsSubsequence(
            "copies.inv, line 1: FAILED: it is false",
            "with A = ",
            "{id: 5, price: 35} is in the left side, but not in the right side")
        .contains("merged and lone calls of sales: passed", " 1 failed, 0 could not be tried");
  }
}
