package io.dhash.bench.paper;

import io.dhash.bench.suite.Settings;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The entry point of {@code make paper}. A refuted claim is a result, and no error. */
public final class Paper {
  private static final Path FOLDER = Path.of("bench", "target", "paper");

  private Paper() {}

  /** Takes the arguments of {@link Settings#parse}. Here the scale shortens the measurements. */
  public static void main(String[] args) throws IOException {
    Experiments experiments = Experiments.ofMachine();
    Settings settings;
    List<Experiment> chosen;
    try {
      settings = Settings.parse(args);
      chosen = experiments.select(settings.only());
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage());
      System.exit(2);
      return;
    }
    System.out.printf(
        "JDK %s, %s, %d cores. Figures are medians.%n",
        Runtime.version(), System.getProperty("os.arch"), experiments.cores());
    if (!run(chosen, settings, ForkedStation::open, FOLDER, System.out)) {
      System.exit(1);
    }
  }

  /** Writes each experiment's files as it ends, and returns whether every series gave figures. */
  static boolean run(
      List<Experiment> experiments,
      Settings settings,
      Station.Opener opener,
      Path folder,
      PrintStream out)
      throws IOException {
    Files.createDirectories(folder);
    Turns turns = new Turns(experiments, settings, opener, out);
    boolean whole = true;
    for (Experiment experiment : experiments) {
      out.printf("%n%s%n", experiment.title());
      Results results = turns.measure(experiment);
      results.print(out);
      Path csv = folder.resolve(experiment.name() + ".csv");
      Path png = folder.resolve(experiment.name() + ".png");
      results.writeCsv(csv);
      new Chart(results).write(png);
      out.printf("%nWritten to %s and %s%n", csv, png);
      whole &= experiment.series().stream().noneMatch(results::hasFailed);
    }
    return whole;
  }
}
