package org.carpool.testkit;

import static org.junit.jupiter.api.Assertions.fail;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Lookup;
import org.carpool.api.source.Read;
import org.carpool.core.invariant.check.LiveSources;
import org.carpool.core.invariant.check.Nearby;
import org.carpool.core.invariant.check.Probe;
import org.jspecify.annotations.Nullable;

/** Checks that a {@link Lookup} makes of a key the very call that {@code canonical} would. */
final class CheckLookups {
  private CheckLookups() {}

  static void run(Subject subject) {
    for (Probe example : subject.probes().keySet()) {
      for (int i = 0; i < example.arguments().size(); i++) {
        Lookup lookup = example.read().lookup(example.arguments(), i).orElse(null);
        if (lookup != null) {
          for (Object key : keys(subject, example.read(), i)) {
            check(example, i, lookup, key);
          }
        }
      }
    }
  }

  private static Set<Object> keys(Subject subject, Read read, int position) {
    Set<Object> keys = new LinkedHashSet<>();
    for (Probe probe : subject.probes().keySet()) {
      Object key = probe.read().equals(read) ? probe.arguments().get(position) : null;
      if (key != null) {
        keys.add(key);
        keys.addAll(Nearby.of(key));
      }
    }
    return keys;
  }

  private static void check(Probe example, int position, Lookup lookup, Object key) {
    Read read = example.read();
    Object taken;
    try {
      taken = lookup.canonical(read.signature().parameters().type(position).convert(key));
    } catch (CarpoolException refused) {
      // The engine then asks canonical().
      return;
    }
    if (taken == null) {
      return;
    }
    String place = "The lookup for " + example + " takes the key " + Values.print(key);
    List<@Nullable Object> values = Subject.values(example.arguments());
    values.set(position, key);
    Arguments expected;
    try {
      expected = LiveSources.bind(Subject.NAME, read, values).orElseThrow().arguments();
    } catch (CarpoolException e) {
      throw new AssertionError(place + ", which canonical() refuses: " + e.getMessage(), e);
    }
    Arguments made = example.arguments().with(position, taken);
    if (!made.equals(expected)) {
      fail(
          place
              + " for "
              + made
              + ", but canonical() gives "
              + expected
              + ". Return the same, or null.");
    } else if (!read.schema(expected).equals(read.schema(example.arguments()))
        || !read.batchGroup(expected).equals(read.batchGroup(example.arguments()))) {
      fail(place + ", whose call has another schema or batch group. Return null for it.");
    }
  }
}
