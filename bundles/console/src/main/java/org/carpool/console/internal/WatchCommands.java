package org.carpool.console.internal;

import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.Descriptor;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.api.agent.Answer;
import org.carpool.core.agent.watch.Watch;
import org.carpool.core.agent.watch.WatchDefinition;
import org.carpool.core.agent.watch.Watches;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The console's commands for watches. */
@Component(
    service = WatchCommands.class,
    reference = @Reference(name = "gogo", service = CommandProcessor.class),
    property = {
      "osgi.command.scope=carpool",
      "osgi.command.function=watch",
      "osgi.command.function=watches",
      "osgi.command.function=unwatch"
    })
public final class WatchCommands {
  private final Watches watches;

  @Activate
  public WatchCommands(@Reference Watches watches) {
    this.watches = watches;
  }

  @Descriptor("make or replace a watch, and show its first answer")
  public String watch(
      @Descriptor("its name") String name,
      @Descriptor("milliseconds between its runs") long everyMs,
      @Descriptor("the request, without quotes around it") String request)
      throws IOException {
    return show(await(watches.put(new WatchDefinition(name, request, Map.of(), everyMs, true))));
  }

  @Descriptor("list the watches, or show the answer of one")
  public String watches() {
    List<List<Object>> rows = new ArrayList<>();
    for (Watch watch : watches.all()) {
      WatchDefinition definition = watch.definition();
      rows.add(
          List.of(
              definition.name(),
              definition.everyMs(),
              (long) watch.listenerCount(),
              watch.latest().map(WatchCommands::summary).orElse("not run yet"),
              definition.query().strip().replaceAll("\\s+", " ")));
    }
    return Grid.draw(List.of("watch", "every ms", "listeners", "rows", "request"), rows);
  }

  @Descriptor("show a watch's current answer")
  public String watches(@Descriptor("its name") String name) throws IOException {
    Answer answer = watches.find(name).orElseThrow(() -> missing(name)).latest().orElse(null);
    return answer == null ? "not run yet" : show(answer);
  }

  @Descriptor("end a watch")
  public String unwatch(@Descriptor("its name") String name) {
    if (!await(watches.remove(name))) {
      throw missing(name);
    }
    return "ended";
  }

  private static Object summary(Answer answer) {
    return answer instanceof Answer.Rows result
        ? (Object) (long) result.rows().size()
        : ((Answer.Failure) answer).code().toString();
  }

  private static String show(Answer answer) throws IOException {
    if (answer instanceof Answer.Failure failure) {
      return failure.request() + ": " + failure.code() + ": " + failure.message();
    }
    StringWriter table = new StringWriter();
    AnswerFormat.TABLE.write(answer, true, table);
    return table.toString();
  }

  private static CarpoolException missing(String name) {
    return CarpoolException.badArgument("no watch " + Values.print(name) + ". Type: watches");
  }

  private static <T> T await(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof CarpoolException refusal ? refusal : e;
    }
  }
}
