package org.carpool.itests.experiment;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.carpool.core.cceg.CreateCceg;
import org.carpool.core.invariant.ChkImp;
import org.carpool.core.invariant.Closure;
import org.carpool.core.invariant.ComputeDerivedInvariants;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.InvariantParser;
import org.carpool.core.syntax.Query;
import org.carpool.core.syntax.RequestParser;

/** Reruns all of the paper's experiments, and writes CSV and SVG files to the folder given. */
public final class Experiments {
  private static final int CONDITIONS = 500;

  private Experiments() {}

  public static void main(String[] arguments) throws Exception {
    Path out =
        Files.createDirectories(
            Path.of(arguments.length > 0 ? arguments[0] : "target/experiments"));
    // The first passes only warm up, on every size, so that nothing is recompiled in the last.
    for (int pass = 0; pass < 3; pass++) {
      createCceg(out);
    }
    try (Laboratory lab =
        new Laboratory(
            Files.createTempDirectory(Files.createDirectories(Path.of("target")), "laboratory"),
            3000)) {
      derivation(lab, out);
      new MergeExperiments(lab, out).run();
    }
    System.out.println(
        Files.readString(out.resolve("against-a-star.csv")) + "\nAll figures are in " + out);
  }

  private static void createCceg(Path out) throws IOException {
    Plot byConjuncts = new Plot("Create-cceg by conjuncts", "conjuncts", "microseconds");
    Plot byDependencies = new Plot("Create-cceg by dependencies", "dependencies", "microseconds");

    for (int dependencies = 10; dependencies <= 25; dependencies += 5) {
      for (int conjuncts = 5; conjuncts <= 40; conjuncts += 5) {
        if (dependencies <= conjuncts * (conjuncts - 1) / 2) {
          byConjuncts.add(
              dependencies + " dependencies", conjuncts, timeCreateCceg(conjuncts, dependencies));
        }
      }
    }
    for (int conjuncts = 10; conjuncts <= 40; conjuncts += 10) {
      for (int dependencies = 10;
          dependencies <= Math.min(50, conjuncts * (conjuncts - 1) / 2);
          dependencies += 10) {
        byDependencies.add(
            conjuncts + " conjuncts", dependencies, timeCreateCceg(conjuncts, dependencies));
      }
    }
    byConjuncts.write(out, "cceg-conjuncts");
    byDependencies.write(out, "cceg-dependencies");
  }

  private static double timeCreateCceg(int conjuncts, int dependencies) {
    Random random = new Random(conjuncts * 100L + dependencies);
    List<Query> queries =
        Stream.generate(() -> condition(conjuncts, dependencies, random))
            .limit(CONDITIONS)
            .toList();
    return Stopwatch.median(7, () -> queries, all -> all.stream().map(CreateCceg::of).toList())
        * 1000
        / CONDITIONS;
  }

  /** Calls in random order, with so many random edges from one's row to another's argument. */
  private static Query condition(int conjuncts, int dependencies, Random random) {
    List<Set<String>> inputs = Stream.<Set<String>>generate(TreeSet::new).limit(conjuncts).toList();
    for (int added = 0; added < dependencies; ) {
      int later = 1 + random.nextInt(conjuncts - 1);
      added += inputs.get(later).add("X" + random.nextInt(later) + ".a") ? 1 : 0;
    }
    List<String> body = new ArrayList<>();
    inputs.forEach(
        arguments ->
            body.add("in(X" + body.size() + ", s:f(" + String.join(", ", arguments) + "))"));
    Collections.shuffle(body, random);
    return RequestParser.parse(String.join(" & ", body));
  }

  /** Instance 0 is drawn at 0.5 and instance omega at 8192, since the axis is logarithmic. */
  private static void derivation(Laboratory lab, Path out) throws IOException {
    Plot plot =
        new Plot(
                "Compute-Derived-Invariants (0.5 is instance 0; 8192 is omega)",
                "Chk_Imp instance",
                "ms")
            .logX(2)
            .logY();
    List<String> counts = new ArrayList<>(List.of("invariants,instance,given,derived"));
    Map<String, List<Invariant>> sets = new LinkedHashMap<>();
    for (String domain : List.of("spatial", "relational")) {
      try (InputStream text = Experiments.class.getResourceAsStream("/paper/" + domain + ".inv")) {
        sets.put(
            "appendix " + domain,
            InvariantParser.parse(new String(text.readAllBytes(), StandardCharsets.UTF_8), domain));
      }
    }
    sets.put("shipped quadtree", lab.invariants("quadtree"));
    sets.put("shipped relational", lab.invariants("rdb"));
    for (String source : sets.keySet()) {
      Map<String, List<Invariant>> given = Map.of("self", sets.get(source));
      Function<ChkImp, Closure> derive =
          chkImp -> new ComputeDerivedInvariants(chkImp).apply(given, List.of());
      Stopwatch.median(9, ChkImp::omega, derive::apply);
      for (int instance : new int[] {0, 1, 2, 4, 16, 64, 256, 1024, 4096, 8192}) {
        ChkImp chkImp = instance == 8192 ? ChkImp.omega() : ChkImp.instance(instance);
        plot.add(source, Math.max(0.5, instance), Stopwatch.median(3, () -> chkImp, derive::apply));
        counts.add(
            source
                + ","
                + (instance == 8192 ? "omega" : instance)
                + ","
                + sets.get(source).size()
                + ","
                + derive.apply(chkImp).derived().size());
      }
    }
    plot.write(out, "derivation");
    Files.write(out.resolve("derived-counts.csv"), counts);
  }
}
