package org.carpool.quadtree.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;

/** The code call that finds the points in one shape. */
final class Search implements Read {
  /** A round trip is a look at the file's stamp, and a handover between threads. */
  private static final double ROUND_TRIP_MILLIS = 0.02;

  private static final double DESCENT_MILLIS = 0.001;
  private static final double POINT_MILLIS = 0.00003;
  private static final int MAX_BATCH_SIZE = 10_000;
  private static final int SAMPLED_POINTS = 8;

  private final Atlas atlas;
  private final Shape shape;
  private final Signature signature;

  Search(Atlas atlas, Shape shape) {
    this.atlas = atlas;
    this.shape = shape;
    this.signature = shape.signature();
  }

  @Override
  public Signature signature() {
    return signature;
  }

  @Override
  public Arguments canonical(Arguments arguments) {
    String map = atlas.resolve(arguments.text(0));
    return map.equals(arguments.text(0))
        ? arguments
        : Arguments.of(
            IntStream.range(0, arguments.size())
                .mapToObj(i -> i == 0 ? map : arguments.get(i))
                .toArray());
  }

  @Override
  public Optional<Schema> schema(Arguments arguments) {
    return Optional.of(atlas.recent(arguments.text(0)).schema());
  }

  @Override
  public void read(Call call) {
    readBatch(List.of(call));
  }

  @Override
  public Optional<Object> batchGroup(Arguments arguments) {
    return Optional.of(arguments.text(0));
  }

  @Override
  public int maxBatchSize() {
    return MAX_BATCH_SIZE;
  }

  @Override
  public void readBatch(List<Call> calls) {
    PointMap map = atlas.current(calls.get(0).arguments().text(0));
    for (Call call : calls) {
      Region region = shape.region(call.arguments());
      map.tree()
          .search(
              region.box(),
              point -> {
                if (region.admits(map, point)) {
                  call.emit(point);
                }
              });
    }
  }

  @Override
  public Optional<Filter> filter(Arguments arguments) {
    return Optional.of(shape.region(arguments).filter(atlas.recent(arguments.text(0))));
  }

  @Override
  public Optional<Cost> estimate(Arguments arguments, Hints hints) {
    Region region = shape.region(arguments);
    double visited = atlas.recent(arguments.text(0)).tree().estimate(region.box());
    return Optional.of(
        new Cost(
            ROUND_TRIP_MILLIS, DESCENT_MILLIS + visited * POINT_MILLIS, visited * region.fill()));
  }

  /** The whole map, a reversed shape, and shapes with points on their edges. */
  @Override
  public List<Arguments> samples() {
    List<Arguments> samples = new ArrayList<>();
    for (String name : atlas.names()) {
      PointMap map = atlas.current(name);
      List<Row> points = map.tree().points();
      Box all = points.isEmpty() ? new Box(0, 0, 1, 1) : map.tree().bounds();
      samples.add(shape.spanning(name, all));
      samples.add(shape.spanning(name, new Box(1, 1, 0, 0)));
      int step = Math.max(1, points.size() / SAMPLED_POINTS);
      for (int i = 0; i < points.size(); i += step) {
        double x = PointMap.real(points.get(i), map.x());
        double y = PointMap.real(points.get(i), map.y());
        Row other = points.get((i + 2 * step) % points.size());
        double otherX = PointMap.real(other, map.x());
        double otherY = PointMap.real(other, map.y());
        samples.add(shape.spanning(name, new Box(x, y, x, y)));
        samples.add(
            shape.spanning(
                name,
                new Box(
                    Math.min(x, otherX),
                    Math.min(y, otherY),
                    Math.max(x, otherX),
                    Math.max(y, otherY))));
      }
    }
    return samples;
  }
}
