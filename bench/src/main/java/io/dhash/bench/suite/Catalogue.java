package io.dhash.bench.suite;

import static io.dhash.bench.store.LongContender.AGRONA;
import static io.dhash.bench.store.LongContender.CHM;
import static io.dhash.bench.store.LongContender.CHM_G1;
import static io.dhash.bench.store.LongContender.CHRONICLE;
import static io.dhash.bench.store.LongContender.DHASH;
import static io.dhash.bench.store.LongContender.DHASH_PLAIN;
import static io.dhash.bench.store.LongContender.FLAT;
import static io.dhash.bench.store.LongContender.FLAT_PLAIN;
import static io.dhash.bench.store.LongContender.JCTOOLS;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.Probe;
import io.dhash.bench.store.Contender;
import io.dhash.bench.workload.Lookups;
import io.dhash.bench.workload.SequentialLookups;
import io.dhash.bench.workload.SharedKeys;
import io.dhash.bench.workload.SlidingKeys;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Every row of the report.
 *
 * <p>Another engine needs a constant in {@link LongContender} and a list of targets like {@link
 * #dhashTargets}. Another kind of map needs an enum of {@link Contender}s, a JMH class and its
 * rows.
 */
final class Catalogue {
  /** The rows that no change to the library may slow by more than 5%. */
  static final String STANDING =
      "^(flat-)?(get-10m|batch-10m|get-50k|mixed|orders|grow|slowest-put|resident|rebuild-.*|allocation)$";

  private static final int M = 1_000_000;
  private static final int CROWD = 4 * Runtime.getRuntime().availableProcessors();

  static final Workload GET_10M = new JmhWorkload(Lookups.class, "hits", 10 * M, 1);
  private static final Workload BATCH_10M = new JmhWorkload(Lookups.class, "batches", 10 * M, 1);
  static final Workload GET_50K = new JmhWorkload(Lookups.class, "hits", 50_000, 1);
  static final Workload MIXED = new JmhWorkload(SharedKeys.class, "mixed", 2 * M, 2);
  static final Workload ORDERS = new JmhWorkload(SlidingKeys.class, "orders", M, 2);
  private static final Workload GROW = new ProbeWorkload(Probe.GROWTH, 10 * M);
  private static final Workload TIMED_GROW = new ProbeWorkload(Probe.SLOWEST_PUT, 10 * M);
  private static final Workload REBUILDS = new ProbeWorkload(Probe.REBUILD_LATENCY, 10 * M);
  private static final Workload EVERY_CALL = new ProbeWorkload(Probe.ALLOCATION, M / 4);

  private Catalogue() {}

  static List<Row> all() {
    return Stream.of(
            dhashTargets(),
            untargeted("", DHASH),
            flatTargets(),
            untargeted("flat-", FLAT),
            CallRows.all(),
            nativeTargets(),
            RecordRows.all(),
            BytesRows.all(),
            RealRows.all())
        .flatMap(List::stream)
        .toList();
  }

  /** The rows in whose names the pattern is found. */
  static List<Row> select(Pattern only) {
    List<Row> rows = all().stream().filter(row -> only.matcher(row.name()).find()).toList();
    if (rows.isEmpty()) {
      List<String> names = all().stream().map(Row::name).distinct().toList();
      throw new IllegalArgumentException(
          "ONLY=" + only + " matches no row. The rows are " + String.join(", ", names));
    }
    return rows;
  }

  private static List<Row> dhashTargets() {
    return List.of(
        Row.of("get-10m", GET_10M, DHASH).beside(CHM).target(1.1),
        Row.of("get-10m-chronicle", GET_10M, DHASH).beside(CHRONICLE).target(4),
        Row.of("get-10m-plain", GET_10M, DHASH_PLAIN).beside(CHM).target(0.95),
        Row.of("batch-10m", BATCH_10M, DHASH).beside(JCTOOLS).target(1.6),
        Row.of("get-50k", GET_50K, DHASH).beside(CHM).target(1),
        Row.of("mixed", MIXED, DHASH).beside(CHM).target(1.2),
        Row.of("orders", ORDERS, DHASH).beside(CHM, JCTOOLS, CHRONICLE).target(1.5),
        Row.of("grow", GROW, DHASH).beside(CHM).target(2),
        Row.of("grow-g1", GROW, DHASH).beside(CHM_G1).target(2),
        Row.of("slowest-put", TIMED_GROW, DHASH, Metric.SLOWEST_PUT).beside(CHM).target(1 / 50.0),
        Row.of("resident", GROW, DHASH, Metric.RESIDENT).target(48),
        Row.of("resident-chm", GROW, DHASH, Metric.RESIDENT).beside(CHM),
        Row.of("rebuild-p50", REBUILDS, DHASH, Metric.MEDIAN_IN_REBUILD)
            .beside("at rest", Metric.MEDIAN_AT_REST)
            .target(1.5),
        Row.of("rebuild-p99.9", REBUILDS, DHASH, Metric.P999_IN_REBUILD)
            .beside("at rest", Metric.P999_AT_REST)
            .target(2),
        Row.of("allocation", EVERY_CALL, DHASH, Metric.ALLOCATION).target(0));
  }

  private static List<Row> flatTargets() {
    return List.of(
        Row.of("flat-get-10m", GET_10M, FLAT).beside(JCTOOLS).target(2),
        Row.of("flat-get-10m-agrona", GET_10M, FLAT).beside(AGRONA).target(1.1),
        Row.of("flat-get-10m-plain", GET_10M, FLAT_PLAIN).beside(JCTOOLS).target(1.6),
        Row.of("flat-batch-10m", BATCH_10M, FLAT).beside(JCTOOLS).target(3.5),
        Row.of("flat-get-50k", GET_50K, FLAT).beside(JCTOOLS).target(1.2),
        Row.of("flat-mixed", MIXED, FLAT).beside(JCTOOLS).target(1.5),
        Row.of("flat-orders", ORDERS, FLAT).beside(CHM, JCTOOLS, CHRONICLE).target(2),
        Row.of("flat-grow", GROW, FLAT).beside(CHM).target(4),
        Row.of("flat-grow-g1", GROW, FLAT).beside(CHM_G1).target(4),
        Row.of("flat-slowest-put", TIMED_GROW, FLAT, Metric.SLOWEST_PUT)
            .beside(CHM)
            .target(1 / 50.0),
        Row.of("flat-resident", GROW, FLAT, Metric.RESIDENT).target(56),
        Row.of("flat-rebuild-p50", REBUILDS, FLAT, Metric.MEDIAN_IN_REBUILD)
            .beside("at rest", Metric.MEDIAN_AT_REST)
            .target(1.5),
        Row.of("flat-rebuild-p99.9", REBUILDS, FLAT, Metric.P999_IN_REBUILD)
            .beside("at rest", Metric.P999_AT_REST)
            .target(2),
        Row.of("flat-allocation", EVERY_CALL, FLAT, Metric.ALLOCATION).target(0));
  }

  private static List<Row> nativeTargets() {
    return List.of(
        fromC("native-get-10m", Probe.C_BY_ADDRESS, 10 * M),
        fromC("native-get-50k", Probe.C_BY_ADDRESS, 50_000),
        fromC("native-file-get-10m", Probe.C_BY_FILE, 10 * M),
        fromC("native-bytes-get-5m", Probe.C_BYTES, 5 * M));
  }

  private static Row fromC(String name, Probe probe, int entries) {
    return Row.of(name, new ProbeWorkload(probe, entries), DHASH, Metric.C_LOOKUP)
        .beside("handle", Metric.HANDLE_LOOKUP)
        .target(1.1);
  }

  private static List<Row> untargeted(String prefix, Contender ours) {
    return Stream.of(
            Row.of(prefix + "misses", new JmhWorkload(Lookups.class, "misses", 10 * M, 1), ours),
            Row.of(
                prefix + "sequential",
                new JmhWorkload(SequentialLookups.class, "hits", 10 * M, 1),
                ours),
            Row.of(
                prefix + "hot-key", new JmhWorkload(SharedKeys.class, "hotKey", 50_000, 2), ours),
            Row.of(
                prefix + "many-threads",
                new JmhWorkload(SharedKeys.class, "mixed", 2 * M, CROWD),
                ours),
            Row.of(
                prefix + "read-heavy",
                new JmhWorkload(SlidingKeys.class, "readHeavy", 2 * M, 2),
                ours),
            Row.of(
                prefix + "exchange",
                new JmhWorkload(SlidingKeys.class, "exchange", 2 * M, 2),
                ours))
        .map(row -> row.beside(CHM, JCTOOLS))
        .toList();
  }
}
