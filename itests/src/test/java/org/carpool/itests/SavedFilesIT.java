package org.carpool.itests;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files as people save them, through the command line. */
class SavedFilesIT {
  @TempDir Path folder;

  @Test
  void windowsFilesAreReadWithNoticesAndAnAmbiguousOneNamesItsKey() {
    Home home =
        new Home(folder)
            .write("etc/carpool.quadtree-geo.cfg", "\ufeffload = shops.csv\r\n".getBytes(UTF_16LE))
            .write("etc/carpool.relational-rel.cfg", "load = orders.csv\r\n")
            .write("shops.csv", "Our shops;;\r\nname;x;y\r\nCafé;1,5;2\r\n".getBytes(ISO_8859_1))
            .write("orders.csv", "id,due\n1,01/02/2024\n")
            .write(
                "requests",
                "\ufeffr(S.name, S.x) :- in(S, geo:vertical(shops, 1, 2));\r\nin(O, rel:all(orders))"
                    .getBytes(UTF_16LE));

    Cli.Result result =
        Cli.carpool("run", home, folder.resolve("requests"), "--format", "json").run();

    assertThat(result.answers().get(0).get("rows")).hasToString("[[\"Café\",1.5]]");
    assertThat(result.err())
        .contains("read as Windows-1252", "shops.csv, line 2: this is taken for the header");
    assertThat(result.answers().get(1).get("error").toString())
        .contains("orders.csv", "due", "date.order");
  }
}
