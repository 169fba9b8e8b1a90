package org.carpool.itests.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;

/** Thirty-two clients that ask each shipped source, and check every answer. */
final class SwapLoad implements AutoCloseable {
  static final List<String> BUNDLES =
      List.of("carpool-relational.jar", "carpool-quadtree.jar", "carpool-office.jar");

  private static final int CLIENTS = 32;
  private static final int ROWS = 200;

  private final Queue<String> faults = new ConcurrentLinkedQueue<>();
  private final AtomicLong answers = new AtomicLong();
  private final List<Thread> clients = new ArrayList<>();
  private volatile boolean stopped;

  /** Gives each source the numbers from 1 to {@link #ROWS}. */
  static Home fill(Home home) {
    String csv =
        IntStream.rangeClosed(1, ROWS)
            .mapToObj(n -> n + ",0\n")
            .collect(Collectors.joining("", "x,y\n", ""));
    ByteArrayOutputStream book = new ByteArrayOutputStream();
    try (XSSFWorkbook workbook = new XSSFWorkbook()) {
      var sheet = workbook.createSheet("numbers");
      sheet.createRow(0).createCell(0).setCellValue("x");
      IntStream.rangeClosed(1, ROWS).forEach(n -> sheet.createRow(n).createCell(0).setCellValue(n));
      workbook.write(book);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return home.write("numbers.csv", csv)
        .write("books/numbers.xlsx", book.toByteArray())
        .write("etc/carpool.relational-rel.cfg", "load = numbers.csv")
        .write("etc/carpool.quadtree-geo.cfg", "load = numbers.csv\nx = x\ny = y")
        .write("etc/carpool.excel-xl.cfg", "folder = books");
  }

  /** Starts the clients, given what turns a request into the text of its rows. */
  SwapLoad(UnaryOperator<String> agent) {
    for (int seed = 0; seed < CLIENTS; seed++) {
      Random random = new Random(seed);
      clients.add(new Thread(() -> ask(agent, random)));
    }
    clients.forEach(Thread::start);
  }

  private void ask(UnaryOperator<String> agent, Random random) {
    List<String> calls =
        List.of(
            "rel:rngselect(numbers, x, %s, %s)",
            "geo:vertical(numbers, %s, %s)", "xl:rngselect(\"numbers.xlsx\", numbers, x, %s, %s)");
    while (!stopped) {
      int low = 1 + random.nextInt(ROWS);
      int high = low + random.nextInt(ROWS - low + 1);
      String call = calls.get(random.nextInt(calls.size())).formatted(low, high);
      try {
        String rows = agent.apply("in(S, ag:sum(" + call + ", x))");
        if (!rows.equals("[[" + (low + high) * (high - low + 1) / 2 + "]]")) {
          faults.add(call + " gave " + rows);
        }
        answers.incrementAndGet();
        // Leaves the swap its share of a small machine.
        Thread.sleep(random.nextInt(40));
      } catch (RuntimeException | InterruptedException e) {
        faults.add(call + " threw " + e);
      }
    }
  }

  long answers() {
    return answers.get();
  }

  /** Waits for more answers than the clients can give without each source's help. */
  void awaitMoreAnswers() {
    long enough = answers.get() + 8 * CLIENTS;
    Served.eventually(() -> assertThat(answers).hasValueGreaterThan(enough));
    assertNoFault();
  }

  private void assertNoFault() {
    assertThat(faults.stream().limit(5)).as("wrong or failed answers").isEmpty();
  }

  @Override
  public void close() throws InterruptedException {
    stopped = true;
    for (Thread client : clients) {
      client.join();
    }
    assertNoFault();
  }
}
