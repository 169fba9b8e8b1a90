package org.carpool.core.agent.front;

import java.util.function.Predicate;

/** The keys of {@code etc/carpool.agent.cfg}, each with its form and default. */
public enum Setting {
  STRATEGY("strategy", Form.TEXT, ""),
  QUERY_EFFECTS("query.effects", Form.FLAG, "true"),
  MAX_REQUEST_LENGTH("max.request.length", Form.POSITIVE, ""),
  MAX_ANSWER_ROWS("max.answer.rows", Form.POSITIVE, ""),
  MAX_MEMORY_BYTES("max.memory.bytes", Form.POSITIVE, ""),
  MAX_QUEUE_LENGTH("max.queue.length", Form.POSITIVE, ""),
  TIMEOUT_MS("timeout.ms", Form.POSITIVE, ""),
  SOURCE_WAIT_MS("source.wait.ms", Form.POSITIVE, ""),
  OPEN_TIMEOUT_MS("source.open.timeout.ms", Form.POSITIVE, "120000"),
  STOP_TIMEOUT_MS("stop.timeout.ms", Form.POSITIVE, "30000"),
  WATCHES_MAX("watches.max", Form.POSITIVE, "25000"),
  HTTP_MAX_BODY_BYTES("http.max.body.bytes", Form.POSITIVE, "16777216"),
  HTTP_MAX_MEMORY_BYTES("http.max.memory.bytes", Form.POSITIVE, ""),
  HTTP_MAX_WAITING("http.max.waiting", Form.POSITIVE, "4096"),
  HTTP_MAX_CONNECTIONS("http.max.connections", Form.POSITIVE, "16000"),
  HTTP_IDLE_TIMEOUT_MS("http.idle.timeout.ms", Form.POSITIVE, "60000"),
  HTTP_TLS_KEYSTORE("http.tls.keystore", Form.TEXT, ""),
  HTTP_TLS_PASSWORD("http.tls.password", Form.TEXT, ""),
  HTTP_HOST("http.host", Form.TEXT, "127.0.0.1"),
  HTTP_PORT("http.port", Form.PORT, "8181"),
  SQL_MAX_MESSAGE_BYTES("sql.max.message.bytes", Form.POSITIVE, "16777216"),
  SQL_MAX_MEMORY_BYTES("sql.max.memory.bytes", Form.POSITIVE, ""),
  SQL_MAX_PREPARED("sql.max.prepared", Form.POSITIVE, "1000"),
  SQL_MAX_CONNECTIONS("sql.max.connections", Form.POSITIVE, "10000"),
  SQL_HOST("sql.host", Form.TEXT, "127.0.0.1"),
  SQL_PORT("sql.port", Form.PORT, "");

  /** What a value has to look like. */
  enum Form {
    TEXT("text", text -> true),
    FLAG("true or false", text -> text.matches("(?i)true|false")),
    POSITIVE("a whole number above zero", text -> text.matches("0*[1-9]\\d{0,17}")),
    PORT(
        "a port from 0 to 65535", text -> text.matches("\\d{1,5}") && Long.parseLong(text) < 65536);

    final String phrase;

    @SuppressWarnings("ImmutableEnumChecker") // The tests hold no state.
    final Predicate<String> test;

    Form(String phrase, Predicate<String> test) {
      this.phrase = phrase;
      this.test = test;
    }
  }

  final Form form;
  final String fallback;
  private final String key;

  Setting(String key, Form form, String fallback) {
    this.key = key;
    this.form = form;
    this.fallback = fallback;
  }

  public String key() {
    return key;
  }
}
