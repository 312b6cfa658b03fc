package io.dhash.bench.suite;

import io.dhash.bench.results.ResultsFile;
import io.dhash.bench.results.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.FileUtils;

/**
 * The entry point of {@code make bench}. A missed target is a result; a failed fork is an error.
 */
public final class Suite {
  private static final Path CSV = Path.of("bench", "target", "results.csv");

  private Suite() {}

  /** Takes the arguments of {@link Settings#parse}. */
  public static void main(String[] args) throws IOException {
    try {
      Settings settings = Settings.parse(args);
      List<Row> rows = Catalogue.select(settings.only());
      boolean whole =
          settings.against().isEmpty() ? besidePeers(rows, settings) : besideCommit(rows, settings);
      if (settings.scale() < 1) {
        System.out.println("Sizes are scaled down, so these figures say nothing about the speed.");
      }
      System.exit(whole ? 0 : 1);
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    }
  }

  private static boolean besidePeers(List<Row> rows, Settings settings) throws IOException {
    Run run = Run.startingNow(settings.variables());
    Samples samples = Rounds.run(rows, settings, System.out);
    System.out.printf(
        "%n%s. Medians and ranges over %d fork(s); the peer is the best of its row.%n",
        run.machine(), settings.forks());
    new Report(rows, samples).print(System.out);
    Files.createDirectories(CSV.getParent());
    ResultsFile.write(
        CSV, run, rows.stream().flatMap(row -> row.results(run, samples).stream()).toList());
    System.out.println("Written to " + CSV);
    return rows.stream().flatMap(Row::trials).noneMatch(samples::hasFailed);
  }

  private static boolean besideCommit(List<Row> rows, Settings settings) throws IOException {
    Path folder = Files.createTempDirectory("dhash-against");
    try {
      Build older = Build.of(settings.against(), folder);
      Comparison comparison = new Comparison(rows);
      boolean whole = comparison.measure(older, Build.current(), settings, System.out);
      comparison.print(System.out);
      return whole;
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }
}
