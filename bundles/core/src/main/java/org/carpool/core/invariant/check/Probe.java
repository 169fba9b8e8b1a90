package org.carpool.core.invariant.check;

import org.carpool.api.source.Arguments;
import org.carpool.api.source.Read;

/** A valid read with canonical arguments. */
public record Probe(String source, Read read, Arguments arguments) {
  @Override
  public String toString() {
    return source + ":" + read.signature().name() + arguments;
  }
}
