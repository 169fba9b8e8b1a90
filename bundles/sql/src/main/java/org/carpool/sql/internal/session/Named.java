package org.carpool.sql.internal.session;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.carpool.sql.internal.wire.Outgoing;
import org.carpool.sql.internal.wire.SqlError;

/** A client's prepared statements or its portals, within a limit and counted against its memory. */
final class Named<T extends Named.Sized> {
  /** What holds memory that has been taken for it. */
  interface Sized {
    long bytes();
  }

  private final Map<String, T> entries = new HashMap<>(2);
  private final String kind;
  private final String missingState;
  private final String takenState;
  private final long most;
  private final Outgoing out;

  /** Takes the SQLSTATEs for a name that is unknown, and for one that is in use. */
  Named(String kind, String missingState, String takenState, long most, Outgoing out) {
    this.kind = kind;
    this.missingState = missingState;
    this.takenState = takenState;
    this.most = most;
    this.out = out;
  }

  /** Throws unless an entry can have the name. The one without a name gives way. */
  void makeRoom(String name) {
    if (name.isEmpty()) {
      remove(name);
    } else if (entries.containsKey(name)) {
      throw new SqlError(takenState, kind + " \"" + name + "\" already exists");
    } else if (entries.size() - (entries.containsKey("") ? 1 : 0) >= most) {
      throw new SqlError(
          "54000",
          "a connection may have " + most + " " + kind + "s, by sql.max.prepared. Close some");
    }
  }

  void put(String name, T entry) {
    entries.put(name, entry);
  }

  T get(String name) {
    T entry = entries.get(name);
    if (entry == null) {
      throw new SqlError(missingState, kind + " \"" + name + "\" does not exist");
    }
    return entry;
  }

  void remove(String name) {
    T entry = entries.remove(name);
    out.giveBack(entry == null ? 0 : entry.bytes());
  }

  /** Removes all but the one without a name. */
  void clearNamed() {
    List.copyOf(entries.keySet()).stream().filter(name -> !name.isEmpty()).forEach(this::remove);
  }

  void clear() {
    clearNamed();
    remove("");
  }
}
