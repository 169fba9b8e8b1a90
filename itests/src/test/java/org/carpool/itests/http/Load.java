package org.carpool.itests.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.carpool.itests.http.Thresholds.Ask;

/** Sends requests to {@code /v1/query} for a set time, and checks every answer. */
final class Load {
  private static final Duration LAST_ANSWERS = Duration.ofSeconds(90);
  private static final String LENGTH = "Content-Length: ";

  private final URI server;
  private final String token;
  private final List<Ask> asks;

  /** For each ask, the fingerprint of an answer that was checked in full. */
  private final long[] checked;

  /**
   * What a run saw.
   *
   * @param outcomes how often each came: {@code right}, {@code wrong}, or a status and error code
   * @param perSecond right answers within the set time
   * @param sent all requests that were sent
   */
  record Result(
      Map<String, Integer> outcomes, double perSecond, long sent, Times answers, Times refusals) {}

  Load(URI server, String token, List<Ask> asks) {
    this.server = server;
    this.token = token;
    this.asks = asks;
    checked = new long[asks.size()];
  }

  /** Each client sends its next request as soon as it has an answer. */
  Result clients(int count, Duration time) throws IOException {
    return offer(Double.POSITIVE_INFINITY, count, time);
  }

  /** Sends at a set rate whatever the server does, on at most so many connections. */
  Result offer(double perSecond, int connections, Duration time) throws IOException {
    try (Wires wires = new Wires(server, token)) {
      return new Run(wires, connections, time).at(perSecond);
    }
  }

  private final class Run {
    final Wires wires;
    final List<byte[]> requests;
    final Deque<Client> idle = new ArrayDeque<>();
    final Map<String, Integer> outcomes = new TreeMap<>();
    final LongStream.Builder answers = LongStream.builder();
    final LongStream.Builder refusals = LongStream.builder();
    final int connections;
    final long start;
    final long end;
    long sent;
    long inTime;

    Run(Wires wires, int connections, Duration time) throws IOException {
      this.wires = wires;
      this.connections = connections;
      requests =
          asks.stream().map(ask -> wires.request("POST /v1/query", ask.body().toString())).toList();
      while (idle.size() < connections) {
        idle.add(new Client(this));
      }
      start = System.nanoTime();
      end = start + time.toNanos();
    }

    Result at(double perSecond) throws IOException {
      for (long now = start; now < end; now = System.nanoTime()) {
        while (!idle.isEmpty() && sent < perSecond * (now - start + 1) / 1e9) {
          idle.remove().send((int) (sent++ % asks.size()));
        }
        wires.poll();
      }
      while (idle.size() < connections) {
        if (System.nanoTime() - end > LAST_ANSWERS.toNanos()) {
          throw new IOException(connections - idle.size() + " requests got no response");
        }
        wires.poll();
      }
      double rate = inTime * 1e9 / (end - start);
      return new Result(
          outcomes, rate, sent, new Times(answers.build()), new Times(refusals.build()));
    }

    void record(String outcome, long sentAt) {
      long now = System.nanoTime();
      outcomes.merge(outcome, 1, Integer::sum);
      (outcome.equals("right") ? answers : refusals).add(now - sentAt);
      inTime += outcome.equals("right") && now < end ? 1 : 0;
    }
  }

  private final class Client implements Wires.Receiver {
    final Run run;
    final SocketChannel channel;
    ByteArrayOutputStream body;
    String status;
    int missing;
    int ask;
    long sentAt;

    Client(Run run) throws IOException {
      this.run = run;
      channel = run.wires.connect(this);
    }

    void send(int index) throws IOException {
      ask = index;
      sentAt = System.nanoTime();
      Wires.send(channel, run.requests.get(index));
    }

    /** Over loopback the headers, which are sent in one piece, arrive in one. */
    @Override
    public void received(byte[] bytes, int length) throws IOException {
      int first = 0;
      if (body == null) {
        String head = Wires.text(bytes, Math.min(length, 400));
        int number = head.indexOf(LENGTH) + LENGTH.length();
        status = head.substring(9, 12);
        missing = Integer.parseInt(head, number, head.indexOf('\r', number), 10);
        first = head.indexOf("\r\n\r\n") + 4;
        body = new ByteArrayOutputStream(missing);
      }
      body.write(bytes, first, length - first);
      missing -= length - first;
      if (missing == 0) {
        run.record(outcome(body.toByteArray()), sentAt);
        body = null;
        run.idle.add(this);
      }
    }

    String outcome(byte[] json) {
      long fingerprint = fingerprint(json);
      if (checked[ask] == fingerprint) {
        return "right";
      }
      JsonObject answer = JsonParser.parseString(new String(json, UTF_8)).getAsJsonObject();
      if (!status.equals("200")) {
        return status + " " + answer.getAsJsonObject("error").get("code").getAsString();
      } else if (!asks.get(ask).isAnsweredBy(answer)) {
        return "wrong";
      }
      checked[ask] = fingerprint;
      return "right";
    }
  }

  /** A hash of an answer's text that does not depend on the order of its rows. */
  private static long fingerprint(byte[] json) {
    long sum = 0;
    long row = 0;
    for (byte unit : json) {
      row = unit == '[' ? 1 : row * 1_000_003 + unit;
      if (unit == ']') {
        sum += row * (row >>> 17 | 1);
        row = 0;
      }
    }
    return sum + row;
  }
}
