package org.carpool.sql.internal.session;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.carpool.sql.internal.wire.Memory;
import org.carpool.sql.internal.wire.SqlError;
import org.jspecify.annotations.Nullable;

/** A client's transaction. Nothing is written in one, so all that it can take back is settings. */
final class Transaction {
  private static final int MAX_SETTINGS = 64;

  /** ReadyForQuery tells each by its letter. */
  enum Status {
    IDLE('I'),
    OPEN('T'),
    FAILED('E');

    final char letter;

    Status(char letter) {
      this.letter = letter;
    }
  }

  /**
   * The settings that will hold after a commit, and those that hold now. Neither map is changed.
   */
  private record State(Map<String, String> lasting, Map<String, String> current) {}

  private record Savepoint(String name, State settings) {
    long bytes() {
      int entries = 1 + settings.lasting.size() + settings.current.size();
      return name.length()
          + length(settings.lasting)
          + length(settings.current)
          + entries * Portal.BYTES_PER_ITEM;
    }
  }

  private final Memory.Share memory;
  private final Map<String, String> initial;
  private final Deque<Savepoint> savepoints = new ArrayDeque<>(1);
  private Map<String, String> committed;
  private State settings;
  private Status status = Status.IDLE;

  /** Takes the settings of the client's first message. */
  Transaction(Map<String, String> initial, Memory.Share memory) {
    this.memory = memory;
    this.initial = bounded(initial);
    committed = initial;
    settings = new State(initial, initial);
  }

  private static Map<String, String> bounded(Map<String, String> settings) {
    if (settings.size() > MAX_SETTINGS) {
      throw new SqlError("54000", "a session may have " + MAX_SETTINGS + " settings of its own");
    }
    Variables.requireShort(length(settings));
    return settings;
  }

  private static int length(Map<String, String> settings) {
    return settings.entrySet().stream()
        .mapToInt(each -> each.getKey().length() + each.getValue().length())
        .sum();
  }

  Status status() {
    return status;
  }

  Map<String, String> settings() {
    return settings.current;
  }

  /** Takes null for the value that the session began with. */
  void set(String name, @Nullable String value, boolean isLocal) {
    String chosen = value == null ? initial.get(name) : value;
    UnaryOperator<Map<String, String>> change =
        before -> {
          Map<String, String> after = new HashMap<>(before);
          after.compute(name, (key, old) -> chosen);
          return bounded(after);
        };
    settings =
        new State(
            isLocal ? settings.lasting : change.apply(settings.lasting),
            change.apply(settings.current));
  }

  void resetAll() {
    settings = new State(initial, initial);
  }

  void begin() {
    status = Status.OPEN;
  }

  /** Ends it, or the implicit one that statements outside a block are in. */
  void end(boolean commits) {
    committed = commits && status != Status.FAILED ? settings.lasting : committed;
    settings = new State(committed, committed);
    while (!savepoints.isEmpty()) {
      forgetSavepoint();
    }
    status = Status.IDLE;
  }

  /** Notes an error, which takes back all since the latest savepoint. */
  void fail() {
    if (status == Status.IDLE) {
      end(false);
    } else {
      settings =
          savepoints.isEmpty() ? new State(committed, committed) : savepoints.element().settings;
      status = Status.FAILED;
    }
  }

  void save(String name) {
    requireBlock("SAVEPOINT");
    Savepoint savepoint = new Savepoint(name, settings);
    memory.take(savepoint.bytes());
    savepoints.push(savepoint);
  }

  private void forgetSavepoint() {
    memory.give(savepoints.pop().bytes());
  }

  void release(String name) {
    requireBlock("RELEASE SAVEPOINT");
    unwind(name);
    forgetSavepoint();
  }

  void rollBackTo(String name) {
    requireBlock("ROLLBACK TO SAVEPOINT");
    settings = unwind(name).settings;
    status = Status.OPEN;
  }

  private Savepoint unwind(String name) {
    if (savepoints.stream().noneMatch(savepoint -> savepoint.name.equals(name))) {
      throw new SqlError("3B001", "savepoint \"" + name + "\" does not exist");
    }
    while (!savepoints.element().name.equals(name)) {
      forgetSavepoint();
    }
    return savepoints.element();
  }

  void requireBlock(String command) {
    if (status == Status.IDLE) {
      throw new SqlError("25P01", command + " can only be used in transaction blocks");
    }
  }

  /** Throws if the transaction has failed, and the command is none that gets out of that. */
  void admit(Command command) {
    if (status == Status.FAILED && !command.recovers()) {
      throw new SqlError(
          "25P02",
          "current transaction is aborted, commands ignored until end of transaction block");
    }
  }
}
