package org.carpool.core.schedule;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.carpool.api.agent.Answer;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.commonality.Rules;
import org.carpool.core.dispatch.Ask;
import org.carpool.core.merge.Strategy;
import org.carpool.core.template.Linkage;
import org.carpool.core.template.Template;
import org.carpool.core.template.Typing;
import org.jspecify.annotations.Nullable;

/**
 * The first wave of a batch, as it would leave now. Nothing has been read for it.
 *
 * @param plannedRows the most rows that a merged call may be planned to bring
 * @param requests those without errors
 */
public record Rehearsal(
    Rules rules,
    Strategy strategy,
    double plannedRows,
    List<Part> requests,
    List<Answer.Failure> errors) {
  /**
   * One request's part in it.
   *
   * @param reads its asks; none if it would begin by writing
   * @param laterSlots the slots of its other calls
   * @param typing null if it needs no call
   */
  public record Part(
      long number,
      String name,
      String text,
      Template template,
      @Nullable Typing typing,
      List<Ask> reads,
      long laterSlots) {}

  static Rehearsal of(Scheduler scheduler, Admission admission, Submission submission) {
    Catalog catalog = admission.catalog();
    Map<Ticket, @Nullable Cohort> begun = new LinkedHashMap<>();
    List<Answer.Failure> errors = new ArrayList<>();
    for (Ticket ticket : submission.tickets) {
      try {
        admission.parse(ticket, new HashMap<>());
        ticket.link(new Linkage(ticket.instance().template(), catalog));
        begun.put(ticket, begin(scheduler, ticket));
      } catch (RuntimeException e) {
        errors.add(ticket.failure(e));
      }
    }
    DeferLargeCalls.apply(begun.values().stream().filter(Objects::nonNull).toList());
    List<Part> parts = new ArrayList<>();
    Map<Template, Long> graphs = new HashMap<>();
    begun.forEach(
        (ticket, cohort) ->
            parts.add(
                part(
                    scheduler,
                    ticket,
                    cohort,
                    graphs.computeIfAbsent(ticket.instance().template(), first -> ticket.number))));
    return new Rehearsal(
        catalog.rules(), submission.strategy, submission.limits.plannedRows(), parts, errors);
  }

  private static @Nullable Cohort begin(Scheduler scheduler, Ticket ticket) {
    try {
      return Cohort.of(scheduler, ticket).rehearse();
    } catch (RuntimeException e) {
      if (!Cohort.wasMisjudged(scheduler, ticket, e).join()) {
        throw e;
      }
      return Cohort.of(scheduler, ticket).rehearse();
    }
  }

  private static Part part(
      Scheduler scheduler, Ticket ticket, @Nullable Cohort cohort, long graph) {
    Template template = ticket.instance().template();
    String text = ticket.request.text();
    if (cohort == null) {
      return new Part(ticket.number, ticket.name(), text, template, null, List.of(), 0);
    }
    Evaluation evaluation = cohort.evaluation();
    boolean reads = !evaluation.isWriting();
    return new Part(
        ticket.number,
        ticket.name(),
        text,
        template,
        evaluation.typing,
        reads ? new Wave(scheduler, cohort, graph).asks() : List.of(),
        reads
            ? evaluation.laterSlots() | evaluation.agenda.deferred(0)
            : template.program().allSlots());
  }
}
