package io.dhash.bench.suite;

import static io.dhash.bench.store.LongContender.CHM;
import static io.dhash.bench.store.LongContender.CHRONICLE;
import static io.dhash.bench.store.LongContender.DHASH;
import static io.dhash.bench.store.LongContender.FLAT;
import static io.dhash.bench.store.LongContender.JCTOOLS;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.Probe;
import io.dhash.bench.real.OpenLoop.Percentile;
import io.dhash.bench.real.OpenLoop.Phase;
import io.dhash.bench.store.Contender;
import io.dhash.bench.workload.SequentialLookups;
import io.dhash.bench.workload.ShiftedLookups;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * The rows that ask whether an engine's speed survives real use. One whose name ends in "-own" sets
 * the engine beside itself without the condition.
 */
final class RealRows {
  /** A map that fits in cache, so that the cost of the calls is not lost among misses. */
  static final int DEEP_ENTRIES = 50_000;

  private static final int M = 1_000_000;

  private final List<Row> rows = new ArrayList<>();
  private final String prefix;
  private final Contender ours;
  private final Contender peer;

  private RealRows(String prefix, Contender ours, Contender peer) {
    this.prefix = prefix;
    this.ours = ours;
    this.peer = peer;
    deepStack("get", Probe.DEEP_LOOKUPS);
    deepStack("put", Probe.DEEP_WRITES);
    conditions("get-50k", Catalogue.GET_50K);
    conditions("get-10m", Catalogue.GET_10M);
    conditions("orders", Catalogue.ORDERS);
    rows.add(Row.of(prefix + "ids-mixed", Catalogue.GET_10M, ours).beside(peer));
    ids("sequential", SequentialLookups.class);
    ids("shifted", ShiftedLookups.class);
    Stream.of(1, 10, 100).forEach(this::scale);
    Stream.of(Phase.values()).forEach(this::openLoop);
  }

  static List<Row> all() {
    return Stream.of(new RealRows("real-", DHASH, CHM), new RealRows("real-flat-", FLAT, JCTOOLS))
        .flatMap(engine -> engine.rows.stream())
        .toList();
  }

  private void deepStack(String call, Probe probe) {
    Workload workload = new ProbeWorkload(probe, DEEP_ENTRIES);
    String name = prefix + "deep-" + call;
    Row deep = Row.of(name, workload, ours, Metric.DEEP);
    rows.add(Row.of(name + "-base", workload, ours, Metric.SHALLOW).beside(peer));
    rows.add(deep.beside(peer));
    rows.add(own(deep).beside("shallow", Metric.SHALLOW));
    rows.add(Row.of(name + "-worst", workload, ours, Metric.WORST_DEPTH).beside(peer));
  }

  private void conditions(String name, Workload workload) {
    rows.add(Row.of(prefix + "base-" + name, workload, ours).beside(peer));
    for (Condition condition : Condition.values()) {
      Row row =
          Row.of(prefix + condition.label() + "-" + name, workload, condition.imposedOn(ours));
      rows.add(row.beside(condition.imposedOn(peer)));
      rows.add(own(row).beside(ours));
    }
  }

  private void ids(String name, Class<?> lookups) {
    Row row = Row.of(prefix + "ids-" + name, new JmhWorkload(lookups, "hits", 10 * M, 1), ours);
    rows.add(row.beside(peer));
    rows.add(
        own(row)
            .beside(
                new Figure("mixed ids", new Trial(Catalogue.GET_10M, ours), Metric.THROUGHPUT)));
  }

  private void scale(int millions) {
    Workload workload = new ProbeWorkload(Probe.SCALE, millions * M);
    String name = prefix + "scale-" + millions + "m-";
    boolean flat = ours == FLAT;
    String misses = flat ? "one miss" : "two misses";
    Stream.of(
            Row.of(name + "get", workload, ours, Metric.HANDLE_LOOKUP)
                .beside(misses, flat ? Metric.ONE_MISS : Metric.TWO_MISSES),
            Row.of(name + "serial", workload, ours, Metric.SERIAL_LOOKUP)
                .beside(misses, flat ? Metric.ONE_SERIAL_MISS : Metric.TWO_SERIAL_MISSES),
            Row.of(name + "grow", workload, ours),
            Row.of(name + "resident", workload, ours, Metric.RESIDENT))
        .map(row -> millions < 100 ? row : row.once())
        .forEach(rows::add);
  }

  private void openLoop(Phase phase) {
    Workload workload = new ProbeWorkload(Probe.OPEN_LOOP, M);
    for (Percentile percentile : Percentile.values()) {
      String name =
          prefix + "open-" + phase.name().toLowerCase(Locale.ROOT) + "-" + percentile.label;
      Row row = Row.of(name, workload, ours, phase.metric(percentile));
      rows.add(row.beside(peer));
      // No keys are aimed at Chronicle's hash, so it has no flood to compare.
      if (ours == DHASH && phase != Phase.FLOOD) {
        rows.add(row.named(name + "-chronicle").beside(CHRONICLE));
      }
    }
  }

  private static Row own(Row row) {
    return row.named(row.name() + "-own");
  }
}
