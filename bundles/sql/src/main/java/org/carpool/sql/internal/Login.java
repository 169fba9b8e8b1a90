package org.carpool.sql.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Objects;
import org.carpool.api.sql.Messages;
import org.carpool.sql.internal.wire.Fields;
import org.carpool.sql.internal.wire.Outgoing;
import org.carpool.sql.internal.wire.SqlError;
import org.jspecify.annotations.Nullable;

/** Takes a connection's messages from the first to its session. Every error in that is fatal. */
final class Login {
  private static final int VERSION = 3;
  private static final int CANCEL_REQUEST = 80_877_102;
  private static final int TLS_REQUEST = 80_877_103;
  private static final int GSS_REQUEST = 80_877_104;

  private static final int OK = 0;
  private static final int SASL = 10;
  private static final int SASL_CONTINUE = 11;
  private static final int SASL_FINAL = 12;

  /** What the connection has to do after a message. */
  enum Next {
    READ,
    START_TLS,
    OPEN_SESSION,
    CLOSE
  }

  private final Clients clients;
  private final Outgoing out;
  private final boolean needsTls;
  private @Nullable Greeting greeting;
  private @Nullable Scram scram;

  /** Takes whether the port has TLS, and this connection has not started it. */
  Login(Clients clients, Outgoing out, boolean needsTls) {
    this.clients = clients;
    this.out = out;
    this.needsTls = needsTls;
  }

  /** Null until the client has sent it. Only the messages after it have a type. */
  @Nullable Greeting greeting() {
    return greeting;
  }

  Next accept(char type, Fields fields) {
    out.flush();
    if (greeting == null) {
      return first(fields);
    } else if (type == 'X') {
      return Next.CLOSE;
    } else if (type != 'p') {
      throw SqlError.damaged("expected a SASL response, not the message type " + (int) type);
    } else if (scram == null) {
      if (!fields.text().equals(Scram.NAME)) {
        throw SqlError.damaged("the only mechanism is " + Scram.NAME);
      }
      scram = new Scram(clients.keysOf(greeting.user()), Objects.toString(fields.value(), ""));
      out.add(
          new Messages().add('R').int32(SASL_CONTINUE).bytes(scram.challenge().getBytes(UTF_8)));
      return Next.READ;
    }
    String signature = scram.verify(fields.rest());
    if (signature == null) {
      throw new SqlError(
          "28P01",
          "password authentication failed for user \""
              + greeting.user()
              + "\". The users are query and admin, and their passwords are their tokens");
    }
    out.add(
        new Messages()
            .add('R')
            .int32(SASL_FINAL)
            .bytes(signature.getBytes(UTF_8))
            .add('R')
            .int32(OK));
    return Next.OPEN_SESSION;
  }

  private Next first(Fields fields) {
    int code = fields.int32();
    if (code == CANCEL_REQUEST) {
      clients.cancel(new Clients.Key(fields.int32(), fields.int32()));
      return Next.CLOSE;
    } else if (code == TLS_REQUEST || code == GSS_REQUEST) {
      boolean agrees = code == TLS_REQUEST && needsTls;
      out.add(new Messages().int8(agrees ? 'S' : 'N'));
      return agrees ? Next.START_TLS : Next.READ;
    } else if (code >>> Short.SIZE != VERSION) {
      throw SqlError.unsupported("this port speaks version 3 of PostgreSQL's protocol");
    } else if (needsTls) {
      throw new SqlError("28000", "this port wants TLS. Connect with sslmode=require, or stricter");
    }
    greeting = Greeting.read(fields);
    Messages answer = new Messages();
    if (code != VERSION << Short.SIZE || !greeting.unknownOptions().isEmpty()) {
      answer.add('v').int32(VERSION << Short.SIZE).int32(greeting.unknownOptions().size());
      greeting.unknownOptions().forEach(answer::text);
    }
    out.add(answer.add('R').int32(SASL).text(Scram.NAME).int8(0));
    return Next.READ;
  }
}
