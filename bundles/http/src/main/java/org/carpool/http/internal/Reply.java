package org.carpool.http.internal;

import com.google.gson.JsonElement;
import java.util.concurrent.CompletionException;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.agent.Answer;
import org.carpool.core.agent.front.Json;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A whole response, not yet encoded. */
record Reply(int status, String type, Content content) {
  static final String JSON = "application/json";

  private static final Logger LOG = LoggerFactory.getLogger(Reply.class);
  private static final int MAX_MESSAGE_LENGTH = 600;

  static Reply json(int status, Content.JsonValue value) {
    return new Reply(status, JSON, Content.json(value));
  }

  static Reply of(JsonElement tree) {
    return new Reply(200, JSON, Content.json(tree));
  }

  static Reply of(Answer answer) {
    return json(
        answer instanceof Answer.Failure failure ? status(failure.code()) : 200,
        out -> Json.write(answer, out));
  }

  /** An error that belongs to no one request. Its message is cut, as it may quote the client. */
  static Reply error(int status, ErrorCode code, String message) {
    String brief =
        message.length() <= MAX_MESSAGE_LENGTH
            ? message
            : message.substring(0, MAX_MESSAGE_LENGTH / 2)
                + " ... "
                + message.substring(message.length() - MAX_MESSAGE_LENGTH / 2);
    return json(
        status,
        out -> {
          out.beginObject().name("error").beginObject();
          out.name("code").value(code.toString()).name("message").value(brief);
          out.endObject().endObject();
        });
  }

  static Reply error(Throwable fault) {
    if (fault instanceof CompletionException && fault.getCause() != null) {
      return error(fault.getCause());
    } else if (fault instanceof CarpoolException refusal) {
      return error(status(refusal.code()), refusal.code(), refusal.getMessage());
    }
    LOG.error("An HTTP request failed", fault);
    return error(500, ErrorCode.SOURCE_FAILED, "the agent failed. Its log says why");
  }

  private static int status(ErrorCode code) {
    return switch (code) {
      case UNAUTHORIZED -> 403;
      case TOO_LARGE -> 413;
      case SOURCE_FAILED -> 502;
      case OVERLOADED -> 503;
      case TIMEOUT -> 504;
      default -> 400;
    };
  }
}
