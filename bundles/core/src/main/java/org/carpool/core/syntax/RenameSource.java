package org.carpool.core.syntax;

/** Replaces a source's name in an invariant, as when {@code self} becomes the configured name. */
public final class RenameSource {
  private final String from;
  private final String to;

  public RenameSource(String from, String to) {
    this.from = from;
    this.to = to;
  }

  public Invariant apply(Invariant invariant) {
    return new Invariant(
        invariant.condition(),
        invariant.left().map(this::rename),
        invariant.relation(),
        invariant.right().map(this::rename),
        invariant.origin(),
        invariant.through().stream().map(this::rename).toList());
  }

  private Expression rename(Expression.Conjunction conjunction) {
    return new Expression.Conjunction(
        conjunction.main(), conjunction.conjuncts().stream().map(this::rename).toList());
  }

  private Conjunct rename(Conjunct conjunct) {
    return conjunct instanceof Conjunct.In in
        ? new Conjunct.In(in.element(), rename(in.call()))
        : conjunct;
  }

  private Term.Invocation rename(Term.Invocation call) {
    return new Term.Invocation(
        call.source().equals(from) ? to : call.source(),
        call.function(),
        call.arguments().stream()
            .map(term -> term instanceof Term.Invocation inner ? rename(inner) : term)
            .toList(),
        call.position());
  }
}
