package io.dhash.bench.suite;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.Probe;
import io.dhash.bench.store.Contender;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A {@link Probe} in a JVM of its own. */
record ProbeWorkload(Probe probe, int entries) implements Workload {
  @Override
  public Map<Metric, Double> run(Contender contender, Settings settings) throws ForkFailure {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home", ""), "bin", "java").toString());
    command.addAll(ForkFlags.of(contender, entries, settings));
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path", ""), Probe.class.getName()));
    command.addAll(
        List.of(probe.name(), contender.name(), Integer.toString(settings.scaled(entries))));
    try {
      Process fork = new ProcessBuilder(command).redirectErrorStream(true).start();
      String output;
      try (Reader reader = fork.inputReader()) {
        output = reader.readAllAsString();
      }
      if (fork.onExit().join().exitValue() != 0) {
        throw new ForkFailure(output + "exit status " + fork.exitValue(), null);
      }
      return output
          .lines()
          .filter(line -> line.startsWith(Probe.FIGURE))
          .map(line -> line.split(" ", -1))
          .collect(
              Collectors.toMap(
                  words -> Metric.valueOf(words[1]), words -> Double.valueOf(words[2])));
    } catch (IOException e) {
      throw new ForkFailure(e.toString(), e);
    }
  }
}
