package io.dhash.bench.paper;

import io.dhash.bench.suite.Fork;
import io.dhash.bench.suite.ForkFailure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A {@link Trial} in a JVM of its own, where each call of a table has one class of receiver. The
 * JVM reads a point a line, answers with its readings, and ends with its input.
 */
final class ForkedStation implements Station {
  private static final String READING = "reading";
  private static final String READY = "ready";

  /**
   * Rare branches are compiled from the start, as they would be after minutes of running, so that
   * no recompilation falls into a measurement. Until then the workers leave the compiler a core.
   */
  private static final List<String> FLAGS =
      List.of(
          "-XX:PerMethodTrapLimit=0",
          "-XX:PerBytecodeTrapLimit=0",
          "-Xbatch",
          "-Xms256m",
          "-Xmx256m",
          "-XX:+UseSerialGC",
          "--enable-native-access=ALL-UNNAMED");

  private final Process jvm;

  private ForkedStation(Process jvm) {
    this.jvm = jvm;
  }

  /** Takes the name of an experiment, the index of a series, and the scale. */
  public static void main(String[] args) {
    Pattern name = Pattern.compile("^" + Pattern.quote(args[0]) + "$");
    Experiment experiment = Experiments.ofMachine().select(name).getFirst();
    Series series = experiment.series().get(Integer.parseInt(args[1]));
    Trial trial = new Trial(experiment, series, Double.parseDouble(args[2]));
    trial.warmUp();
    for (String x; (x = IO.readln(READY + "\n")) != null; ) {
      for (Reading reading : trial.measure(Integer.parseInt(x))) {
        IO.println(READING + " " + reading.measure() + " " + reading.x() + " " + reading.value());
      }
    }
  }

  /** Returns when the JVM is warm. */
  static ForkedStation open(Trial trial) throws ForkFailure {
    Experiment experiment = trial.experiment();
    String index = Integer.toString(experiment.series().indexOf(trial.series()));
    List<String> args = List.of(experiment.name(), index, Double.toString(trial.scale()));
    try {
      ForkedStation station = new ForkedStation(Fork.start(FLAGS, ForkedStation.class, args));
      station.awaitReady();
      return station;
    } catch (IOException e) {
      throw new ForkFailure(e.toString(), e);
    }
  }

  @Override
  public List<Reading> measure(int x) throws ForkFailure {
    try {
      jvm.outputWriter().append(x + "\n").flush();
      return awaitReady();
    } catch (IOException e) {
      throw new ForkFailure(e.toString(), e);
    }
  }

  @Override
  public void close() {
    jvm.destroy();
    jvm.onExit().join();
  }

  private List<Reading> awaitReady() throws IOException, ForkFailure {
    List<Reading> readings = new ArrayList<>();
    StringBuilder rest = new StringBuilder();
    for (String line; (line = jvm.inputReader().readLine()) != null; ) {
      String[] words = line.split(" ", -1);
      switch (words[0]) {
        case READY -> {
          return readings;
        }
        case READING ->
            readings.add(
                Measure.valueOf(words[1])
                    .at(Double.parseDouble(words[2]), Double.parseDouble(words[3])));
        default -> rest.append(line).append('\n');
      }
    }
    throw new ForkFailure(rest + "exit status " + jvm.onExit().join().exitValue(), null);
  }
}
