package org.carpool.api.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RequestTest {
  @Test
  void parametersAreValuesThatNoLaterChangeReaches() {
    Map<String, Object> given = new HashMap<>(Map.of("a", 1L));
    Request request = Request.of("").withParameters(given);
    given.put("a", 2L);
    assertThat(request.parameters()).isEqualTo(Map.of("a", 1L));
    assertThat(request.withParameters(Map.of("a", 1)).parameters()).isEqualTo(Map.of("a", 1L));
  }

  @Test
  void parametersMayBeAskedForNull() {
    Map<String, Object> kept = Request.of("").withParameters(Map.of("a", 1L)).parameters();
    assertThat(kept.get("a")).isEqualTo(1L);
    assertThat(kept.get(null)).isNull();
    assertThat(kept.containsKey(null) || kept.containsValue(null)).isFalse();
  }
}
