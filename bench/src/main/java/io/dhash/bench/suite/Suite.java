package io.dhash.bench.suite;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The entry point of {@code make bench}. A missed target is a result; a failed fork is an error.
 */
public final class Suite {
  private static final Path CSV = Path.of("bench", "target", "results.csv");

  private Suite() {}

  /** Takes the arguments of {@link Settings#parse}. */
  public static void main(String[] args) throws IOException {
    Settings settings;
    List<Row> rows;
    try {
      settings = Settings.parse(args);
      rows = Catalogue.select(settings.only());
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage());
      System.exit(2);
      return;
    }
    Samples samples = Rounds.run(rows, settings, System.out);
    System.out.printf(
        "%nJDK %s, %s, %d cores. Medians and ranges over %d fork(s); the peer is the best of its row.%n",
        Runtime.version(),
        System.getProperty("os.arch"),
        Runtime.getRuntime().availableProcessors(),
        settings.forks());
    if (settings.scale() < 1) {
      System.out.println("Sizes are scaled down, so these figures say nothing about the targets.");
    }
    Report report = new Report(rows, samples);
    report.print(System.out);
    Files.createDirectories(CSV.getParent());
    report.writeCsv(CSV);
    System.out.println("Written to " + CSV);
    if (rows.stream().flatMap(Row::trials).anyMatch(samples::hasFailed)) {
      System.exit(1);
    }
  }
}
