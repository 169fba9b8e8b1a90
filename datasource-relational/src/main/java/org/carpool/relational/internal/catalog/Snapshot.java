package org.carpool.relational.internal.catalog;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The tables at one moment, by name. */
final class Snapshot {
  static final Snapshot EMPTY = new Snapshot(List.of());

  private final NameIndex<Edition> byName;
  private final NameIndex<Edition> byQualifiedName;

  private Snapshot(List<Edition> editions) {
    byName = new NameIndex<>(editions, edition -> edition.table().name());
    byQualifiedName =
        new NameIndex<>(editions, edition -> edition.table().heading().qualifiedName());
  }

  List<Table> tables() {
    return byName.all().stream().map(Edition::table).toList();
  }

  /** A name as it is spelled goes before one in another letter case. */
  @Nullable Edition find(String name) {
    Edition edition = byName.exact(name);
    edition = edition != null ? edition : byQualifiedName.exact(name);
    edition = edition != null ? edition : byQualifiedName.find(name);
    return edition != null ? edition : byName.find(name);
  }

  /** Like {@link #find}, but with an error that suggests the nearest name. */
  Edition get(String name) {
    Edition edition = find(name);
    return edition != null
        ? edition
        : (name.contains(".") ? byQualifiedName : byName).get(name, "table");
  }

  /**
   * The snapshot of tables that were described later; this one if nothing has changed. Editions go
   * on where they can, and unchanged tables stay the same objects.
   */
  Snapshot next(List<Table> listed, Surveyor surveyor) {
    // A table with a dot in its own name goes before one of another schema that is named alike.
    Map<String, Table> distinct = new LinkedHashMap<>();
    for (Table table : listed) {
      distinct.merge(
          table.name(),
          table,
          (one, other) -> other.name().equals(other.heading().ownName()) ? other : one);
    }
    Collection<Table> described = distinct.values();
    Set<String> contested = new HashSet<>();
    for (Table table : described) {
      if (byName.exact(table.name()) == null) {
        contested.add(NameIndex.fold(table.heading().ownName()));
      }
    }
    boolean changed = described.size() != byName.all().size();
    List<Edition> editions = new ArrayList<>();
    for (Table table : described) {
      Edition known = byName.exact(table.name());
      if (known == null
          || contested.contains(NameIndex.fold(table.heading().ownName()))
          || !(known.table().isLike(table) || surveyor.canStandFor(table, known.table()))) {
        known = new Edition(table);
        changed = true;
      } else if (!known.table().isLike(table)) {
        known.continueWith(table);
      }
      editions.add(known);
    }
    return changed ? new Snapshot(editions) : this;
  }

  /** Ends the editions that a later snapshot lacks. */
  void giveWayTo(Snapshot later) {
    Set<Edition> kept = Set.copyOf(later.byName.all());
    byName.all().stream().filter(edition -> !kept.contains(edition)).forEach(Edition::end);
  }
}
