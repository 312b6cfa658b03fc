package io.dhash.bench.paper;

import static io.dhash.bench.paper.Design.BUCKET_LOCKS;
import static io.dhash.bench.paper.Design.DDDS;
import static io.dhash.bench.paper.Design.DHASH;
import static io.dhash.bench.paper.Design.DHASH_LAZY;
import static io.dhash.bench.paper.Design.FLAT;
import static io.dhash.bench.paper.Design.FLAT_ALONE;
import static io.dhash.bench.paper.Design.GRACE_PER_NODE;
import static io.dhash.bench.paper.Design.LINUX;
import static io.dhash.bench.paper.Design.RELATIVISTIC;
import static io.dhash.bench.paper.Design.RW_LOCK;
import static io.dhash.bench.paper.Design.SPLIT_ORDERED;
import static io.dhash.bench.paper.Design.XU;
import static io.dhash.bench.paper.Measure.LATENCY;
import static io.dhash.bench.paper.Measure.LOOKUP_TAIL;
import static io.dhash.bench.paper.Measure.PACE;
import static io.dhash.bench.paper.Measure.REBUILD_RATE;
import static io.dhash.bench.paper.Measure.REBUILD_TIME;
import static io.dhash.bench.paper.Measure.SLOTS;
import static io.dhash.bench.paper.Measure.THROUGHPUT;
import static io.dhash.bench.paper.Measure.WRITE_TAIL;

import io.dhash.bench.paper.Experiment.Axis;
import io.dhash.bench.paper.FloodRun.Threat;
import io.dhash.bench.paper.Series.Procedure;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The experiments, for a machine with this many cores. */
record Experiments(int cores) {
  /** The workers of the DHASH paper's typical pattern, and Martin and Davis's processors. */
  private static final int PAPERS_THREADS = 8;

  private static final int MAX_READERS = 16;

  private static final String TABLE_2 = "Table 2 and Figure 3 of the DHASH paper";

  static Experiments ofMachine() {
    return new Experiments(Runtime.getRuntime().availableProcessors());
  }

  List<Experiment> select(Pattern only) {
    List<Experiment> chosen = all().stream().filter(e -> only.matcher(e.name()).find()).toList();
    if (chosen.isEmpty()) {
      List<String> names = all().stream().map(Experiment::name).toList();
      throw new IllegalArgumentException(
          "ONLY=" + only + " matches no experiment. They are " + String.join(", ", names));
    }
    return chosen;
  }

  List<Experiment> all() {
    Usage typical = Usage.typical(workers());
    List<Experiment> all = new ArrayList<>();
    all.add(table2("table2", workers(), 1500));
    if (workers() < PAPERS_THREADS) {
      all.add(table2("table2-crowded", PAPERS_THREADS, 800));
    }
    all.add(table2InRebuilds());
    all.add(sweep("threads", new Axis("workers", upToTwiceTheCores()), Usage::typical));
    all.add(sweep("mix", new Axis("lookups (%)", List.of(20, 50, 90, 98)), typical::withLookups));
    all.add(sweep("load", new Axis("load factor", List.of(2, 8, 16, 64)), typical::withLoad));
    all.add(sweep("hits", new Axis("lookups that hit (%)", List.of(0, 100)), typical::withHits));
    all.add(rebuilds("rebuild-idle", 0));
    all.add(rebuilds("rebuild-light", 1));
    all.add(rebuilds("rebuild-busy", PAPERS_THREADS));
    all.addAll(List.of(gracePerNode(), relativistic(), contention(), rehashes()));
    return all;
  }

  /** As many of the paper's eight as leave a core to the rebuilds. */
  private int workers() {
    return Math.clamp(cores - 1, 1, PAPERS_THREADS);
  }

  private List<Integer> upToTwiceTheCores() {
    int most = Math.max(PAPERS_THREADS, 2 * cores);
    return Stream.concat(powersOfTwo(most - 1).stream(), Stream.of(most)).toList();
  }

  private static Experiment table2(String name, int workers, int millis) {
    List<Series> series = new ArrayList<>();
    series.addAll(
        each("", FloodRun.ofTargets(Threat.ATTACK), DHASH, DHASH_LAZY, XU, LINUX, SPLIT_ORDERED));
    series.add(new Series(DHASH, "no attacker", FloodRun.ofTargets(Threat.CHANCE)));
    series.add(new Series(DHASH, "no rebuilds", FloodRun.ofTargets(Threat.NONE)));
    String title = "lookups of attacked buckets, " + count(workers, "worker");
    return new Experiment(
        name,
        title,
        TABLE_2,
        new Axis("workers", List.of(workers)),
        millis,
        List.of(LATENCY),
        series);
  }

  private Experiment table2InRebuilds() {
    return new Experiment(
        "table2-nonstop",
        "lookups in back-to-back rebuilds, " + count(workers(), "worker"),
        TABLE_2,
        new Axis("workers", List.of(workers())),
        800,
        List.of(LATENCY),
        each("", FloodRun.ofTargets(Threat.NONSTOP), DHASH, DHASH_LAZY, XU, LINUX));
  }

  private static Experiment sweep(String name, Axis axis, IntFunction<Usage> usage) {
    return new Experiment(
        name,
        "tables under attack, by " + axis.label(),
        "Figures 4 to 6 of the DHASH paper",
        axis,
        200,
        List.of(THROUGHPUT, REBUILD_RATE, LOOKUP_TAIL, WRITE_TAIL),
        each("", FloodRun.ofAll(usage), DHASH, DHASH_LAZY, XU, LINUX));
  }

  private Experiment rebuilds(String name, int workers) {
    List<Series> series = new ArrayList<>();
    for (int movers : powersOfTwo(Math.min(cores, PAPERS_THREADS))) {
      series.add(new Series(DHASH, count(movers, "mover"), RebuildRun.bySize(workers, movers)));
    }
    series.addAll(each("", RebuildRun.bySize(workers, 1), XU, LINUX));
    // A worker without a core holds up each grace period for a time slice.
    if (workers < cores) {
      series.addAll(each("", RebuildRun.bySize(workers, 1), GRACE_PER_NODE));
    }
    Axis sizes = new Axis("nodes", List.of(1 << 12, 1 << 14, 1 << 16, 1 << 18));
    String title = "one rebuild beside " + count(workers, "worker");
    return new Experiment(
        name, title, "Figure 7 of the DHASH paper", sizes, 60, List.of(REBUILD_TIME), series);
  }

  private Experiment gracePerNode() {
    List<Integer> workers =
        IntStream.of(0, 1, cores - 1, cores, 2 * cores).distinct().sorted().boxed().toList();
    return new Experiment(
        "grace",
        "a rebuild of %d nodes".formatted(RebuildRun.FEW_NODES),
        "section 4.4 of the DHASH paper",
        new Axis("workers", workers),
        60,
        List.of(REBUILD_TIME),
        each("", RebuildRun.byWorkers(), DHASH, GRACE_PER_NODE));
  }

  private Experiment relativistic() {
    List<Series> series = new ArrayList<>();
    for (ResizeRun.Mode mode : ResizeRun.Mode.values()) {
      series.addAll(each(mode.label, new ResizeRun(mode), RELATIVISTIC, DDDS, RW_LOCK));
    }
    return new Experiment(
        "relativistic",
        "lookups of 65,536 entries",
        "Figures 3 to 7 of Triplett, McKenney and Walpole",
        new Axis("readers", powersOfTwo(Math.min(cores, MAX_READERS))),
        200,
        List.of(THROUGHPUT),
        series);
  }

  private Experiment contention() {
    List<Series> series = new ArrayList<>();
    series.addAll(
        each("10,000 keys", new ContentionRun(ContentionRun.ENTRIES), FLAT, BUCKET_LOCKS));
    series.addAll(each("10 keys", new ContentionRun(10), FLAT, BUCKET_LOCKS));
    return new Experiment(
        "contention",
        "looking up and modifying",
        "Figure 9 of Martin and Davis",
        new Axis("threads", upToTwiceTheCores()),
        150,
        List.of(THROUGHPUT),
        series);
  }

  private static Experiment rehashes() {
    return new Experiment(
        "rehashes",
        "one thread in a growing table",
        "Figure 11 of Martin and Davis",
        new Axis("threads", List.of(1)),
        1500,
        List.of(PACE, SLOTS),
        each("", new RehashRun(), FLAT_ALONE, FLAT));
  }

  private static List<Series> each(String variant, Procedure procedure, Design... designs) {
    return Stream.of(designs).map(design -> new Series(design, variant, procedure)).toList();
  }

  private static List<Integer> powersOfTwo(int max) {
    return Stream.iterate(1, n -> n <= max, n -> 2 * n).toList();
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
