package org.carpool.api.agent;

import java.util.List;
import org.carpool.api.ErrorCode;
import org.jspecify.annotations.Nullable;

/** What a request got: a set of rows, or an error. */
public sealed interface Answer {
  /** The name in the request's head, or else its position in its batch, from 1. */
  String request();

  /**
   * Immutable rows in no promised order, none repeated unless the request asked for that. Each has
   * one value for each column.
   */
  record Rows(String request, List<String> columns, List<List<@Nullable Object>> rows)
      implements Answer {}

  /** An error, with a message for the user. */
  record Failure(String request, ErrorCode code, String message) implements Answer {}
}
