package io.dhash.bench.figures;

import static io.dhash.bench.figures.Table.bare;

import io.dhash.bench.results.Result;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The tables of the experiments of {@code make paper}. Their series and points depend on the
 * machine's cores, so they are taken from the results.
 */
final class PaperTables {
  private static final String THROUGHPUT = "throughput";
  private static final String REBUILD_TIME = "rebuild_time";

  private PaperTables() {}

  static Map<String, Block> all() {
    return Map.of(
        "paper-lookups",
        PaperTables::lookups,
        "paper-sweeps",
        PaperTables::sweeps,
        "paper-rebuilds",
        PaperTables::rebuilds,
        "paper-rebuild-sizes",
        source -> grid(source, "rebuild-idle", REBUILD_TIME, "ms, by nodes"),
        "paper-grace",
        source -> grid(source, "grace", REBUILD_TIME, "ms, by workers"),
        "paper-relativistic",
        source -> grid(source, "relativistic", THROUGHPUT, "Mops/s, by readers"),
        "paper-contention",
        source -> grid(source, "contention", THROUGHPUT, "Mops/s, by threads"),
        "paper-rehashes",
        PaperTables::rehashes);
  }

  private static String lookups(Source source) {
    Table table =
        new Table("Lookups of attacked buckets", "Median, ns", "p99.9, ns", "Rebuilds a second");
    for (String row : List.of("table2", "table2-crowded", "table2-nonstop")) {
      for (String subject : subjects(source, row)) {
        table.add(
            "`" + row + "`: " + subject,
            cell(source, row, is(subject), "latency", "50"),
            cell(source, row, is(subject), "latency", "99.9"),
            bare(source.find(row, is(subject).and(line -> line.measure().equals("rebuild_rate")))));
      }
    }
    return table.markdown();
  }

  private static String sweeps(Source source) {
    Table table =
        new Table(
            "Experiment",
            "Throughput, ratio",
            "Write p99.9, ratio",
            "Lookup p99.9 in ns: DHASH",
            "Xu",
            "Linux");
    for (Line sweep :
        List.of(
            new Line("workers: %s", "threads"),
            new Line("%s%% lookups", "mix"),
            new Line("a load of %s", "load"),
            new Line("%s%% of lookups hit", "hits"))) {
      String row = sweep.key();
      for (String x : points(source, row, THROUGHPUT)) {
        table.add(
            "`" + row + "`, " + sweep.label().formatted(x),
            cell(source, row, Result::isRatio, THROUGHPUT, x),
            cell(source, row, Result::isRatio, "write_tail", x),
            cell(source, row, is("DHASH"), "lookup_tail", x),
            cell(source, row, is("Xu"), "lookup_tail", x),
            cell(source, row, is("Linux"), "lookup_tail", x));
      }
    }
    return table.markdown();
  }

  private static String rebuilds(Source source) {
    Table table =
        new Table(
            "65,536 nodes, in ms", "1 worker (`rebuild-light`)", "8 workers (`rebuild-busy`)");
    for (String subject : subjects(source, "rebuild-light")) {
      table.add(
          subject,
          Stream.of("rebuild-light", "rebuild-busy")
              .map(row -> cell(source, row, is(subject), REBUILD_TIME, "65536")));
    }
    return table.markdown();
  }

  private static String rehashes(Source source) {
    Table table =
        new Table("One thread", "Time in rehashes, %", "Mops/s in them", "Mops/s between them");
    for (String subject : subjects(source, "rehashes")) {
      table.add(
          subject,
          Stream.of("rehash_share", "in_rehash", "out_of_rehash")
              .map(measure -> cell(source, "rehashes", is(subject), measure, "1")));
    }
    return table.markdown();
  }

  /** A line for each series, and a column for each point. */
  private static String grid(Source source, String row, String measure, String corner) {
    List<String> points = points(source, row, measure);
    Table table = new Table(Stream.concat(Stream.of(corner), points.stream()).toList());
    for (String subject : subjects(source, row)) {
      table.add(subject, points.stream().map(x -> cell(source, row, is(subject), measure, x)));
    }
    return table.markdown();
  }

  private static List<String> subjects(Source source, String row) {
    return source.row(row).stream().map(Result::subject).distinct().toList();
  }

  private static List<String> points(Source source, String row, String measure) {
    return source.row(row).stream()
        .filter(result -> result.measure().equals(measure))
        .map(Result::x)
        .distinct()
        .toList();
  }

  private static String cell(
      Source source, String row, Predicate<Result> whose, String measure, String x) {
    return bare(
        source.find(row, whose.and(line -> line.measure().equals(measure) && line.x().equals(x))));
  }

  private static Predicate<Result> is(String subject) {
    return result -> result.subject().equals(subject);
  }
}
