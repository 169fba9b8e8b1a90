package org.carpool.core.agent.front;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.carpool.api.Bag;
import org.carpool.api.Values;
import org.carpool.api.agent.Answer;
import org.junit.jupiter.api.Test;

class JsonTest {
  @Test
  void writesEveryKindOfValue() throws IOException {
    List<Object> row =
        Arrays.asList(
            null,
            true,
            9007199254740993L,
            new BigDecimal("0.10000000000000000001"),
            Double.NaN,
            Double.NEGATIVE_INFINITY,
            "<\"é\">",
            LocalDate.of(2001, 1, 8),
            LocalDateTime.of(2001, 1, 8, 6, 0),
            Instant.parse("2001-01-08T06:00:00Z"),
            Values.of(Collections.singletonMap("a", null)),
            Bag.of(List.of(2, 1, 2)));
    StringWriter text = new StringWriter();
    Json.write(new Answer.Rows("r", List.of("X"), List.of(row)), new JsonWriter(text));
    assertThat(text.toString())
        .isEqualTo(
            """
            {"request":"r","columns":["X"],"rows":[[null,true,9007199254740993,\
            0.10000000000000000001,"NaN","-Infinity","<\\"é\\">","2001-01-08",\
            "2001-01-08T06:00:00","2001-01-08T06:00:00Z",{"a":null},[1,2,2]]]}""");
  }
}
