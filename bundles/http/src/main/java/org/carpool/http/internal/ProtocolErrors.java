package org.carpool.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.StringWriter;
import org.carpool.api.ErrorCode;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;

/** Gives what Jetty refuses by itself, such as a broken header, the form of every other error. */
final class ProtocolErrors implements Request.Handler {
  @Override
  public boolean handle(Request request, Response response, Callback callback) throws IOException {
    int status = response.getStatus();
    Object reason = request.getAttribute(ErrorHandler.ERROR_MESSAGE);
    Reply reply =
        switch (status) {
          // The servlet takes every path, so only its absence gives a 404.
          case 404, 503 ->
              Reply.error(503, ErrorCode.OVERLOADED, "the agent is starting or stopping");
          case 413, 414, 431 ->
              Reply.error(status, ErrorCode.TOO_LARGE, "the path and headers are too long");
          case 500 -> Reply.error(500, ErrorCode.SOURCE_FAILED, "the agent failed. See its log");
          default -> Reply.error(status, ErrorCode.SYNTAX, "bad HTTP request: " + reason);
        };
    StringWriter text = new StringWriter();
    reply.content().writeTo(text);
    response.setStatus(reply.status());
    response.getHeaders().put(HttpHeader.CONTENT_TYPE, reply.type());
    response.write(true, UTF_8.encode(text.toString()), callback);
    return true;
  }
}
