package io.dhash.bench.suite;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.store.Contender;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.openjdk.jmh.Main;

/**
 * A JMH benchmark with the parameters {@code contender} and {@code entries}. A fork's throughput is
 * the mean of its iterations, so that a collection or a resize in one of them counts.
 *
 * <p>JMH runs from its command line, since it takes the benchmarks from its own class path, and
 * that must be the class path of the build that is measured.
 */
record JmhWorkload(Class<?> type, String method, int entries, int threads) implements Workload {
  /** With no core of its own, the compiler is still at work after two seconds, for any map. */
  private static final int CROWDED_WARM_UPS = 10;

  /** The results file has decimal points in every locale. */
  private static final String ROOT_LOCALE = "-Duser.language=";

  /** Builds that take turns are open at the same time, which JMH otherwise refuses. */
  private static final String NO_LOCK = "-Djmh.ignoreLock=true";

  /** A turn is a quarter of an iteration: about 0.1 s, far less than a slow spell of a VM. */
  private static final int TURNS_PER_ITERATION = 4;

  /** A comparison looks for a difference of 5%, so it measures for twice as long. */
  private static final int COMPARISON_LENGTH = 2;

  @Override
  public Map<Metric, Double> run(Build build, Contender contender, Settings settings)
      throws ForkFailure {
    List<String> options = options(contender, settings);
    options.addAll(measurement(settings.iterations(), settings.iterationMillis()));
    options.addAll(List.of("-prof", "gc"));
    return jmh(build, List.of(ROOT_LOCALE), options);
  }

  /** The forks are all open at once, and take turns at every iteration. */
  @Override
  public List<Map<Metric, Double>> runEach(
      List<Build> builds, Contender contender, Settings settings) throws ForkFailure {
    return Turnstile.run(
        builds,
        (build, profiler) -> {
          List<String> options = options(contender, settings);
          options.addAll(
              measurement(
                  COMPARISON_LENGTH * TURNS_PER_ITERATION * settings.iterations(),
                  settings.iterationMillis() / TURNS_PER_ITERATION));
          options.addAll(List.of("-prof", profiler));
          return jmh(build, List.of(ROOT_LOCALE, NO_LOCK), options);
        });
  }

  private List<String> options(Contender contender, Settings settings) {
    int warmUps = Math.max(contender.warmUps(), threads > 1 ? CROWDED_WARM_UPS : 0);
    List<String> options = new ArrayList<>();
    options.add(Pattern.quote(type.getName() + "." + method) + "$");
    options.addAll(List.of("-p", "contender=" + contender.name()));
    options.addAll(List.of("-p", "entries=" + settings.scaled(entries)));
    options.addAll(List.of("-t", Integer.toString(threads), "-f", "1", "-foe", "true"));
    options.addAll(List.of("-bm", "thrpt", "-tu", "us"));
    options.addAll(List.of("-wi", Integer.toString(warmUps)));
    options.addAll(List.of("-w", settings.iterationMillis() + "ms"));
    options.add("-jvmArgs=" + String.join(" ", ForkFlags.of(contender, entries, settings)));
    return options;
  }

  private static List<String> measurement(int iterations, long millis) {
    return List.of("-i", Integer.toString(iterations), "-r", millis + "ms");
  }

  private static Map<Metric, Double> jmh(Build build, List<String> flags, List<String> options)
      throws ForkFailure {
    try {
      Path scores = Files.createTempFile("dhash-jmh", ".csv");
      try {
        options.addAll(List.of("-rf", "csv", "-rff", scores.toString()));
        String output = Fork.run(build, flags, Main.class, options);
        Map<Metric, Double> figures = read(scores);
        if (!figures.containsKey(Metric.THROUGHPUT)) {
          throw new ForkFailure(output + "JMH gave no score", null);
        }
        return figures;
      } finally {
        Files.delete(scores);
      }
    } catch (IOException e) {
      throw new ForkFailure(e.toString(), e);
    }
  }

  private static Map<Metric, Double> read(Path scores) throws IOException {
    Map<Metric, Double> figures = new EnumMap<>(Metric.class);
    try (CSVParser csv =
        CSVParser.parse(scores, UTF_8, CSVFormat.DEFAULT.builder().setHeader().get())) {
      for (CSVRecord line : csv) {
        // The benchmark's own line comes first, and those of its profiler follow.
        Double score = Double.valueOf(line.get("Score"));
        figures.putIfAbsent(Metric.THROUGHPUT, score);
        if (line.get("Benchmark").endsWith("gc.alloc.rate.norm")) {
          figures.put(Metric.ALLOCATION, score);
        }
      }
    }
    return figures;
  }
}
