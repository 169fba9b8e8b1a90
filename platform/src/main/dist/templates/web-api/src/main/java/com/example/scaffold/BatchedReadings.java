package com.example.scaffold;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;

/** Rung 4: batches. Calls for the same days go together, whatever their stations. */
final class BatchedReadings extends EstimatedReadings {
  BatchedReadings(WebApi api) {
    super(api);
  }

  @Override
  public Optional<Object> batchGroup(Arguments arguments) {
    return Optional.of(List.of(arguments.get(1), arguments.get(2)));
  }

  @Override
  public int maxBatchSize() {
    return WebApi.MAX_STATIONS;
  }

  @Override
  public void readBatch(List<Call> calls) throws Exception {
    Map<String, Call> byStation = new LinkedHashMap<>();
    calls.forEach(call -> byStation.put(call.arguments().text(0), call));
    Arguments days = calls.get(0).arguments();
    api.readings(
        List.copyOf(byStation.keySet()),
        days.get(1),
        days.get(2),
        row -> byStation.get((String) row.get("station")).emit(row));
  }
}
