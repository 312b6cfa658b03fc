package io.dhash.bench.paper;

import io.dhash.bench.results.Result;
import io.dhash.bench.results.ResultsFile;
import io.dhash.bench.results.Run;
import io.dhash.bench.suite.Settings;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.imageio.ImageIO;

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
    if (!run(chosen, settings, ForkedStation::open, FOLDER, System.out)) {
      System.exit(1);
    }
  }

  /**
   * Saves results and a chart as each experiment ends, and returns whether every series gave
   * figures.
   */
  static boolean run(
      List<Experiment> experiments,
      Settings settings,
      Station.Opener opener,
      Path folder,
      PrintStream out)
      throws IOException {
    Files.createDirectories(folder);
    Run run = Run.startingNow(settings.variables());
    out.println(run.machine() + ". Figures are medians.");
    Path csv = folder.resolve("results.csv");
    List<Result> lines = new ArrayList<>();
    Turns turns = new Turns(experiments, settings, opener, out);
    boolean whole = true;
    for (Experiment experiment : experiments) {
      out.printf("%nAfter %s: %s%n", experiment.model(), experiment.title());
      Results results = turns.measure(experiment);
      results.print(out);
      Path png = folder.resolve(experiment.name() + ".png");
      List<Result> measured = results.lines(run);
      lines.addAll(measured);
      ResultsFile.write(csv, run, lines);
      ImageIO.write(new Chart(experiment, run, measured).draw(), "png", png.toFile());
      out.printf("%nWritten to %s and %s%n", csv, png);
      whole &= experiment.series().stream().noneMatch(results::hasFailed);
    }
    return whole;
  }
}
