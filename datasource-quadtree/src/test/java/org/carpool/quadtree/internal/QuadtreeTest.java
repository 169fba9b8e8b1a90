package org.carpool.quadtree.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class QuadtreeTest {
  private static Quadtree<double[]> tree(List<double[]> points) {
    return new Quadtree<>(points, point -> point[0], point -> point[1]);
  }

  private static Set<double[]> search(Quadtree<double[]> tree, Box box) {
    Set<double[]> found = new HashSet<>();
    tree.search(box, point -> assertThat(found.add(point)).isTrue());
    return found;
  }

  @Property(seed = "2", tries = 60)
  void aSearchFindsWhatAScanFinds(@ForAll long seed) {
    Random random = new Random(seed);
    Supplier<Double> number =
        () ->
            random.nextInt(-8, 9)
                * Math.pow(10, random.nextInt(3) == 0 ? random.nextInt(-140, 140) : 0);
    List<double[]> points =
        Stream.generate(() -> new double[] {number.get(), number.get()})
            .limit(random.nextInt(600))
            .toList();
    Quadtree<double[]> tree = tree(points);
    for (int i = 0; i < 20; i++) {
      Box box = new Box(number.get(), number.get(), number.get(), number.get());
      assertThat(search(tree, box))
          .isEqualTo(
              points.stream()
                  .filter(point -> box.contains(point[0], point[1]))
                  .collect(Collectors.toSet()));
      assertThat(tree.estimate(box)).isBetween(0.0, (double) points.size());
    }
  }

  @Test
  void manyPointsMayShareAPlaceOrAllButShareIt() {
    List<double[]> points =
        IntStream.range(0, 40_000)
            .mapToObj(i -> new double[] {i % 2 == 0 ? 1 : Math.nextUp(1.0), i == 0 ? 1e100 : 5})
            .toList();
    assertThat(search(tree(points), new Box(1, 5, 1, 5))).hasSize(19_999);
  }

  @Test
  void anEstimateFollowsClusters() {
    Random random = new Random(1);
    Quadtree<double[]> tree =
        tree(
            IntStream.range(0, 20_000)
                .mapToObj(
                    i -> new double[] {random.nextGaussian() + i % 2 * 100, random.nextGaussian()})
                .toList());
    for (Box box : List.of(new Box(0, 0, 1, 1), new Box(99, -9, 99.1, 9), new Box(20, -9, 80, 9))) {
      double actual = search(tree, box).size();
      assertThat(tree.estimate(box)).isBetween(actual * 0.8, actual * 1.2);
    }
  }
}
