package org.carpool.core.invariant;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.RenameSource;
import org.jspecify.annotations.Nullable;

/**
 * The paper's Compute-Derived-Invariants. All that it derives is true wherever the given invariants
 * are, and the same invariants always give the same result.
 *
 * <p>Unlike in the paper it always ends, at a {@link Budget} if not before, and it keeps nothing
 * that follows from the rest. It works first on each source's own invariants, and then on each
 * group of sources that the agent's invariants link. An instance remembers its last run, so a
 * change redoes only its own group; and sources of one kind share one derivation.
 */
public final class ComputeDerivedInvariants {
  private static final String SELF = "self";
  private static final int MAX_KINDS = 64;

  private final ChkImp chkImp;
  private final @Nullable DerivedFiles files;

  /** By the text of a source's invariants, with {@code self} for its name. */
  private final Map<String, Saturation.Result> kinds = new HashMap<>();

  /** The parts of the last result, by all that each was derived from. */
  private Map<String, Closure> remembered = Map.of();

  /** A source's invariants, under its own name. */
  private record Own(String name, List<Invariant> given) {}

  /** The agent's invariants that share sources, directly or through others, by their numbers. */
  private record Group(SortedSet<String> sources, SortedSet<Integer> members) {}

  public ComputeDerivedInvariants() {
    this(ChkImp.omega());
  }

  public ComputeDerivedInvariants(ChkImp chkImp) {
    this.chkImp = chkImp;
    this.files = null;
  }

  /** An instance that also keeps its work in a folder of its own, which may be deleted any time. */
  public ComputeDerivedInvariants(Path cache) {
    this.chkImp = ChkImp.omega();
    this.files = new DerivedFiles(cache);
  }

  /**
   * Derives what follows from an agent's invariants.
   *
   * @param ofSources each source's own invariants, by its name; in them it may be called {@code
   *     self}
   * @param ofAgent those that name their sources
   */
  public synchronized Closure apply(
      Map<String, List<Invariant>> ofSources, List<Invariant> ofAgent) {
    Map<String, Closure> parts = new LinkedHashMap<>();
    List<Invariant> given = new ArrayList<>();
    List<Own> sources = new ArrayList<>();
    for (Map.Entry<String, List<Invariant>> source : new TreeMap<>(ofSources).entrySet()) {
      Own own = new Own(source.getKey(), rename(source.getValue(), SELF, source.getKey()));
      if (!own.given().isEmpty()) {
        sources.add(own);
        given.addAll(own.given());
        recall(own.name(), own.given(), parts, () -> derive(own));
      }
    }
    given.addAll(ofAgent);
    for (Group group : groups(ofAgent)) {
      List<Own> linked =
          sources.stream().filter(own -> group.sources().contains(own.name())).toList();
      List<Invariant> added = group.members().stream().map(ofAgent::get).toList();
      List<Invariant> numbered =
          Stream.concat(linked.stream().flatMap(own -> own.given().stream()), added.stream())
              .toList();
      recall(added.size() + " of the agent", numbered, parts, () -> derive(linked, added));
    }
    remembered = parts;
    List<Derived> derived = new ArrayList<>();
    boolean complete = true;
    for (Closure part : parts.values()) {
      derived.addAll(part.derived());
      complete &= part.complete();
    }
    return new Closure(List.copyOf(given), List.copyOf(derived), complete);
  }

  /** Adds one part of the result: from memory, from its file, or else derived afresh. */
  private void recall(
      String whose,
      List<Invariant> given,
      Map<String, Closure> parts,
      Supplier<Saturation.Result> derivation) {
    StringBuilder text = new StringBuilder(whose);
    given.forEach(
        invariant -> text.append("; ").append(invariant.origin()).append(": ").append(invariant));
    String key = text.toString();
    Closure part = remembered.get(key);
    if (part == null && files != null) {
      part = files.read(key, given);
    }
    if (part == null) {
      part = report(derivation.get(), given);
      if (files != null) {
        files.write(key, part);
      }
    }
    parts.put(key, part);
  }

  private Saturation.Result derive(Own own) {
    if (kinds.size() > MAX_KINDS) {
      kinds.clear();
    }
    List<Invariant> unnamed = rename(own.given(), own.name(), SELF);
    Saturation.Result result =
        kinds.computeIfAbsent(
            unnamed.toString(),
            unused ->
                new Saturation(chkImp, Budget.SOURCE).run(List.of(), ReadClauses.all(unnamed, 0)));
    RenameSource rename = new RenameSource(SELF, own.name());
    Map<Shape, Shape> shapes = new HashMap<>();
    return new Saturation.Result(
        result.derived().stream()
            .map(
                clause ->
                    clause.reshaped(
                        shape -> shapes.computeIfAbsent(shape, unused -> shape.renamed(rename))))
            .toList(),
        result.complete());
  }

  private Saturation.Result derive(List<Own> linked, List<Invariant> added) {
    List<Clause> settled = new ArrayList<>();
    int offset = 0;
    for (Own own : linked) {
      settled.addAll(ReadClauses.all(own.given(), offset));
      for (Clause clause : derive(own).derived()) {
        settled.add(clause.by(clause.proof.shifted(offset)));
      }
      offset += own.given().size();
    }
    return new Saturation(chkImp, Budget.GROUP).run(settled, ReadClauses.all(added, offset));
  }

  private static Closure report(Saturation.Result result, List<Invariant> given) {
    List<Derived> derived = new ArrayList<>();
    for (Clause clause : result.derived()) {
      SortedSet<Integer> used = new TreeSet<>();
      Invariant invariant =
          new WriteClause(clause).invariant("derived by " + clause.proof.describe(given, used));
      // In print, a variable that only an equality in a conjunction mentions is no base variable.
      if (clause.use() != Clause.Use.LEMMA
          || Variables.base(invariant).size() == clause.names.size()) {
        derived.add(new Derived(invariant, used.stream().map(given::get).toList()));
      }
    }
    return new Closure(given, derived, result.complete());
  }

  private static List<Group> groups(List<Invariant> invariants) {
    List<Group> groups = new ArrayList<>();
    for (int i = 0; i < invariants.size(); i++) {
      Group joined = new Group(new TreeSet<>(), new TreeSet<>(Set.of(i)));
      invariants.get(i).calls().forEach(call -> joined.sources().add(call.source()));
      for (Iterator<Group> earlier = groups.iterator(); earlier.hasNext(); ) {
        Group group = earlier.next();
        if (!Collections.disjoint(group.sources(), joined.sources())) {
          joined.sources().addAll(group.sources());
          joined.members().addAll(group.members());
          earlier.remove();
        }
      }
      groups.add(joined);
    }
    return groups;
  }

  private static List<Invariant> rename(List<Invariant> invariants, String from, String to) {
    return invariants.stream().map(new RenameSource(from, to)::apply).toList();
  }
}
