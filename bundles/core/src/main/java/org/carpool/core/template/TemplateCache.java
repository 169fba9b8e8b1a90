package org.carpool.core.template;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.carpool.core.cceg.Operand;
import org.carpool.core.cceg.Program;
import org.carpool.core.syntax.LiftConstants;
import org.carpool.core.syntax.Position;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * Parses each shape of request once. Shapes not used for a whole generation are forgotten, so that
 * clients which never repeat themselves cannot fill the heap.
 */
public final class TemplateCache {
  /** A template takes about this many bytes for each character of its text. */
  private static final int BYTES_PER_CHAR = 30;

  private final long generationChars = Runtime.getRuntime().maxMemory() / 16 / BYTES_PER_CHAR;
  private final AtomicLong youngChars = new AtomicLong();
  private volatile Map<String, Template> young = new ConcurrentHashMap<>();
  private volatile Map<String, Template> old = Map.of();

  /** Throws a {@link Fault} if the text is no safe request. */
  public Instance of(String text) {
    LiftConstants.Lifted lifted = LiftConstants.from(text);
    if (lifted == null) {
      return verbatim(new Template(Template.compile(text), Map.of()));
    }
    Template template = find(lifted.shape());
    if (template == null) {
      Template literal = find(text);
      if (literal != null) {
        return verbatim(literal);
      }
      Program program = Template.compile(text);
      Map<Position, Integer> constants = confirm(lifted, LiftConstants.positions(text), program);
      if (constants == null) {
        return verbatim(keep(text, new Template(program, Map.of())));
      }
      template = keep(lifted.shape(), new Template(program, constants));
    }
    String name = lifted.name() != null ? lifted.name() : template.program().query().name();
    return new Instance(template, name, lifted.constants());
  }

  /** Forgets all templates, and with them the schemas that their paths have met. */
  public void clear() {
    old = Map.of();
    young = new ConcurrentHashMap<>();
  }

  private static Instance verbatim(Template template) {
    return new Instance(template, template.program().query().name(), List.of());
  }

  /** The number of each constant by its place; null unless the parser found all that was lifted. */
  private static @Nullable Map<Position, Integer> confirm(
      LiftConstants.Lifted lifted, List<Position> places, Program program) {
    Set<Term> parsed =
        program.operands().stream()
            .map(Operand::base)
            .filter(Term.Constant.class::isInstance)
            .collect(Collectors.toSet());
    program.query().head().forEach(parsed::remove);
    Map<Position, Integer> numbers = new HashMap<>();
    for (int i = 0; i < places.size(); i++) {
      if (!parsed.contains(new Term.Constant(lifted.constants().get(i), places.get(i)))) {
        return null;
      }
      numbers.put(places.get(i), i);
    }
    return lifted.name() == null || lifted.name().equals(program.query().name()) ? numbers : null;
  }

  private @Nullable Template find(String key) {
    Template template = young.get(key);
    Template aged = template == null ? old.get(key) : null;
    return aged == null ? template : keep(key, aged);
  }

  /** Of two threads that parse one shape, both go on with the template of the first. */
  private Template keep(String key, Template template) {
    if (youngChars.addAndGet(key.length()) > generationChars) {
      youngChars.set(0);
      old = young;
      young = new ConcurrentHashMap<>();
    }
    return Objects.requireNonNullElse(young.putIfAbsent(key, template), template);
  }
}
