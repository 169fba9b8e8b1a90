package org.carpool.core.agent.source;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What sources there should be, and which kinds are on offer. Guarded by the lock of the sources.
 */
final class Declarations {
  private final List<Definition> definitions = new ArrayList<>();
  final List<Offer> offers = new ArrayList<>();

  /** Adds a definition, or puts it in the place of the earlier one from its file. */
  void define(Definition definition) {
    int position = position(definition.kind, definition.name);
    if (position < 0) {
      definitions.add(definition);
    } else {
      definitions.set(position, definition);
    }
  }

  void undefine(String kind, String name) {
    definitions.removeIf(
        definition -> definition.kind.equals(kind) && definition.name.equals(name));
  }

  private int position(String kind, String name) {
    return IntStream.range(0, definitions.size())
        .filter(i -> definitions.get(i).kind.equals(kind) && definitions.get(i).name.equals(name))
        .findFirst()
        .orElse(-1);
  }

  /** For each name, the first definition that claims it. */
  Map<String, Definition> wanted() {
    Map<String, Definition> wanted = new HashMap<>();
    definitions.stream()
        .filter(definition -> definition.unusableName().isEmpty())
        .forEach(definition -> wanted.putIfAbsent(definition.name, definition));
    return wanted;
  }

  @Nullable Offer offerFor(Slot slot) {
    return offers.stream()
        .filter(offer -> offer.name.equals(slot.definition.kind))
        .findFirst()
        .orElse(null);
  }

  Set<String> kinds() {
    return offers.stream().map(offer -> offer.name).collect(Collectors.toSet());
  }

  /** Why configurations and kinds are not in use. */
  List<String> problems() {
    List<String> problems = new ArrayList<>();
    Map<String, Definition> wanted = wanted();
    for (Definition definition : definitions) {
      Definition holder = wanted.get(definition.name);
      definition.unusableName().ifPresent(problems::add);
      if (holder != null && holder != definition) {
        problems.add(definition.file() + ": " + holder.file() + " already has that name");
      }
    }
    Map<String, Offer> first = new HashMap<>();
    for (Offer offer : offers) {
      Offer earlier = first.putIfAbsent(offer.name, offer);
      if (earlier != null) {
        problems.add(
            "bundle %s: %s already offers the kind \"%s\""
                .formatted(offer.bundle, earlier.bundle, offer.name));
      }
    }
    return problems;
  }
}
