package io.dhash.bench.figures;

import static java.util.stream.Collectors.toSet;

import io.dhash.bench.results.Result;
import io.dhash.bench.results.ResultsFile;
import io.dhash.bench.results.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The folder of published results. It has a file for each run, and each row is in one file. */
record Archive(Path folder) {
  List<Result> read() throws IOException {
    List<Result> all = new ArrayList<>();
    Map<String, Path> homes = new HashMap<>();
    for (Path file : files()) {
      for (Result result : ResultsFile.read(file)) {
        Path home = homes.computeIfAbsent(result.row(), _ -> file);
        if (!home.equals(file)) {
          throw new IllegalArgumentException(
              "The row " + result.row() + " is in both " + home + " and " + file);
        }
        all.add(result);
      }
    }
    return all;
  }

  /**
   * Adds the rows of a run in whose names the pattern is found, in place of their older results.
   */
  void publish(Path from, Pattern only) throws IOException {
    List<Result> added =
        ResultsFile.read(from).stream()
            .filter(result -> only.matcher(result.row()).find())
            .toList();
    if (added.isEmpty()) {
      throw new IllegalArgumentException("ONLY=" + only + " matches no row of " + from);
    }
    Run run = added.getFirst().run();
    if (run.isSmokeTest()) {
      throw new IllegalArgumentException(
          from + " is from a run with SCALE, which is not published");
    }
    for (Path file : files()) {
      List<Result> kept = without(added, ResultsFile.read(file));
      if (kept.isEmpty()) {
        Files.delete(file);
      } else {
        ResultsFile.write(file, kept.getFirst().run(), kept);
      }
    }
    ResultsFile.write(unusedName(run), run, added);
  }

  /** The older results, less the rows that the newer ones have. */
  static List<Result> without(List<Result> newer, List<Result> older) {
    Set<String> rows = newer.stream().map(Result::row).collect(toSet());
    return older.stream().filter(result -> !rows.contains(result.row())).toList();
  }

  private Path unusedName(Run run) {
    String name = run.date() + "-" + run.commit();
    Path file = folder.resolve(name + ".csv");
    for (int number = 2; Files.exists(file); number++) {
      file = folder.resolve(name + "-" + number + ".csv");
    }
    return file;
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(".csv")).sorted().toList();
    }
  }
}
