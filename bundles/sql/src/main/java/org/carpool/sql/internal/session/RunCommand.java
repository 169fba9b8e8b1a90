package org.carpool.sql.internal.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.carpool.api.sql.Messages;
import org.carpool.api.sql.Statement;
import org.carpool.sql.internal.wire.Memory;
import org.carpool.sql.internal.wire.SqlError;

/** Runs a client's statements: its queries in the source, and those about its session here. */
final class RunCommand {
  private final Database database;
  private final Transaction transaction;
  private final Named<Prepared> prepared;
  private final Named<Portal> portals;
  private final Memory.Share memory;

  RunCommand(
      Database database,
      Transaction transaction,
      Named<Prepared> prepared,
      Named<Portal> portals,
      Memory.Share memory) {
    this.database = database;
    this.transaction = transaction;
    this.prepared = prepared;
    this.portals = portals;
    this.memory = memory;
  }

  /** The reply, whose size has been taken from the connection's memory. */
  CompletableFuture<Reply> run(
      Command command, List<Statement.Parameter> parameters, List<Boolean> binaryColumns) {
    transaction.admit(command);
    if (command.kind() == Command.Kind.QUERY) {
      return database.ask(
          new Statement(command.text(), parameters, binaryColumns, transaction.settings(), true));
    }
    return (command.kind() == Command.Kind.SET ? set(command) : completedFuture(runHere(command)))
        .thenApply(this::counted);
  }

  /** As {@link #run}, for what Describe tells of a prepared statement. */
  CompletableFuture<Reply> describe(Prepared statement) {
    if (statement.command.kind() != Command.Kind.QUERY) {
      Messages description = new Messages().add('t').int16(statement.types.size());
      statement.types.forEach(description::int32);
      return completedFuture(counted(new Reply(description.add('n').toBytes())));
    }
    transaction.admit(statement.command);
    List<Statement.Parameter> types =
        statement.types.stream().map(type -> new Statement.Parameter(type, false, null)).toList();
    return database.ask(
        new Statement(statement.command.text(), types, List.of(), transaction.settings(), false));
  }

  private Reply counted(Reply reply) {
    memory.take(reply.size());
    return reply;
  }

  /** The database checks the setting, and spells its value. */
  private CompletableFuture<Reply> set(Command command) {
    String name = command.text();
    String value = command.value();
    if (!Variables.travels(name, value)) {
      return completedFuture(Reply.of(command.tag()));
    } else if (value == null) {
      transaction.set(name, null, command.flag());
      return completedFuture(Reply.of(command.tag()));
    }
    return database
        .inquire(
            "SELECT pg_catalog.set_config($1, $2, true)",
            List.of(name, value),
            transaction.settings())
        .thenApply(
            row -> {
              // What the database prints of a real number may be rounded.
              transaction.set(
                  name,
                  value.matches("-?\\d*\\.\\d+") && !name.equals("timezone") ? value : row.get(0),
                  command.flag());
              return Reply.of(command.tag());
            });
  }

  private Reply runHere(Command command) {
    Messages before = new Messages();
    String tag = command.tag();
    Transaction.Status status = transaction.status();
    switch (command.kind()) {
      case EMPTY -> {
        return new Reply(before.add('I').toBytes());
      }
      case BEGIN -> {
        if (status != Transaction.Status.IDLE) {
          before.report("WARNING", "25001", "there is already a transaction in progress");
        }
        transaction.begin();
      }
      case COMMIT, ROLLBACK -> {
        if (command.flag()) {
          transaction.requireBlock(tag + " AND CHAIN");
        } else if (status == Transaction.Status.IDLE) {
          before.report("WARNING", "25P01", "there is no transaction in progress");
        }
        tag = status == Transaction.Status.FAILED ? "ROLLBACK" : tag;
        transaction.end(command.kind() == Command.Kind.COMMIT);
        portals.clear();
        if (command.flag()) {
          transaction.begin();
        }
      }
      case SAVEPOINT -> transaction.save(command.text());
      case RELEASE -> transaction.release(command.text());
      case ROLLBACK_TO -> transaction.rollBackTo(command.text());
      case RESET_ALL -> transaction.resetAll();
      case DISCARD_ALL -> {
        if (status != Transaction.Status.IDLE) {
          throw new SqlError("25001", "DISCARD ALL cannot run inside a transaction block");
        }
        transaction.resetAll();
        prepared.clearNamed();
      }
      case DEALLOCATE -> {
        prepared.get(command.text());
        prepared.remove(command.text());
      }
      case CLOSE_ALL -> portals.clearNamed();
      case DEALLOCATE_ALL -> prepared.clearNamed();
      case NOTHING, QUERY, SET -> {}
    }
    return Reply.of(before, tag);
  }
}
