package org.carpool.core.template;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.core.cceg.Operand;
import org.carpool.core.cceg.Program;
import org.carpool.core.syntax.Fault;
import org.junit.jupiter.api.Test;

class TemplateCacheTest {
  private static final List<String> CONSTANTS =
      List.of(
          "1",
          "-0",
          "007",
          "2.50",
          "-3.5",
          "1e3",
          "2K",
          "99999999999999999999",
          "\"\"",
          "\"a b\"",
          "\"a\\\"1\"",
          "\":-\"",
          "\"# 1\"",
          "\"\1\"",
          "word",
          "1.",
          "1x",
          "-",
          "\"open");
  private static final List<String> FORMS =
      List.of(
          "r(X.a, @) :- in(X, s:f(@, @)) & X.b >= @",
          "in(X, @:f(@)) & X.@ = @",
          "in(X, @ :f(@)) & X. @ = @",
          "in(X) :-@ = X # @ :- @\r\n & X != @",
          "R1 :- in(@, s:f(@))\r& Y = @;",
          "# r :- @\nq(Y) :- Y = @ & Y≥@");

  private final TemplateCache cache = new TemplateCache();

  /** The name, the columns and the fixed values of a text, or its error. */
  private static String meaning(Supplier<Instance> read) {
    try {
      Instance instance = read.get();
      Template template = instance.template();
      return Arrays.asList(
              instance.name(),
              template.program().query().columns(),
              template.program().sources(),
              template.program().operands().stream().map(Operand::fields).toList(),
              Arrays.stream(template.fixedValues(instance.constants(), Map.of()))
                  .map(value -> Type.of(value) + Values.print(value))
                  .toList())
          .toString();
    } catch (Fault e) {
      return e.getMessage();
    }
  }

  @Test
  void aTextMeansWhatItWouldIfItWereParsedByItself() {
    Random random = new Random(20023);
    for (int i = 0; i < 20_000; i++) {
      int choices = random.nextBoolean() ? 11 : CONSTANTS.size();
      String text =
          Pattern.compile("@")
              .matcher(FORMS.get(random.nextInt(FORMS.size())))
              .replaceAll(mark -> Matcher.quoteReplacement(CONSTANTS.get(random.nextInt(choices))));
      assertThat(meaning(() -> cache.of(text)))
          .as(text)
          .isEqualTo(
              meaning(
                  () -> {
                    Program own = Template.compile(text);
                    return new Instance(new Template(own, Map.of()), own.query().name(), List.of());
                  }));
    }
  }

  @Test
  void textsThatDifferInTheirNamesAndConstantsShareATemplate() {
    Instance one =
        cache.of("r1(F.id) :- in(F, rel:select(flights, \"delay\", \">=\", 60)) & F.x < 2.5");
    Instance other =
        cache.of("late(F.id) :- in(F, rel:select(flights, \"id\", \"=\", -7)) & F.x < 100");
    assertThat(other.template()).isSameAs(one.template());
    assertThat(other.name()).isEqualTo("late");
    assertThat(other.constants()).containsExactly("id", "=", -7L, 100L);
  }
}
