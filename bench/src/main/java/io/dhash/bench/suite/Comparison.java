package io.dhash.bench.suite;

import static io.dhash.bench.results.Numbers.shown;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.results.Spread;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * {@code make bench AGAINST=commit}: our own figure of each row, in two builds and without peers.
 */
final class Comparison {
  private final List<Row> rows;
  private final Samples before = new Samples();
  private final Samples after = new Samples();

  Comparison(List<Row> rows) {
    this.rows = rows;
  }

  /**
   * Returns whether every fork gave figures. Each round passes through all the rows, so that the
   * rounds of one row are minutes apart and do not share a slow spell of the machine.
   */
  boolean measure(Build older, Build newer, Settings settings, PrintStream progress) {
    List<Trial> trials = rows.stream().map(row -> row.ours().trial()).distinct().toList();
    int started = 0;
    for (int round = 0; round < settings.forks(); round++) {
      boolean olderFirst = round % 2 == 0;
      List<Build> builds = olderFirst ? List.of(older, newer) : List.of(newer, older);
      for (Trial trial : trials) {
        progress.printf("[%3d/%d] %-28s", ++started, settings.forks() * trials.size(), name(trial));
        try {
          List<Map<Metric, Double>> figures =
              trial.workload().runEach(builds, trial.contender(), settings);
          Map<Metric, Double> was = olderFirst ? figures.getFirst() : figures.getLast();
          Map<Metric, Double> is = olderFirst ? figures.getLast() : figures.getFirst();
          before.add(trial, was);
          after.add(trial, is);
          progress.println(Rounds.describe(was) + " -> " + Rounds.describe(is));
        } catch (ForkFailure failure) {
          after.fail(trial);
          progress.println("failed:\n" + failure.getMessage());
        }
      }
    }
    return trials.stream().noneMatch(after::hasFailed);
  }

  void print(PrintStream out) {
    List<List<String>> lines = new ArrayList<>();
    lines.add(List.of("row", "unit", "before", "now", "ratio", "range", "within 5%"));
    rows.forEach(row -> lines.add(line(row.name(), row.ours())));
    out.println("\nA ratio is the median of the rounds. Above 1, this build is the better one.");
    Columns.print(lines, out);
  }

  private List<String> line(String name, Figure figure) {
    if (after.hasFailed(figure.trial())) {
      return List.of(name, figure.metric().unit(), "", "", "", "", "failed");
    }
    Spread was = before.spread(figure);
    Spread is = after.spread(figure);
    Spread ratio = figure.metric().isMoreBetter() ? is.over(was) : was.over(is);
    return List.of(
        name,
        figure.metric().unit(),
        shown(was.median()),
        shown(is.median()),
        shown(ratio.median()),
        Report.range(ratio),
        Verdict.of(ratio.rounds()).name().toLowerCase(Locale.ROOT));
  }

  private String name(Trial trial) {
    return rows.stream()
        .filter(row -> row.ours().trial().equals(trial))
        .findFirst()
        .orElseThrow()
        .name();
  }
}
