package io.dhash.bench.suite;

import static io.dhash.bench.bytes.BytesContender.DHASH_BYTES;
import static io.dhash.bench.bytes.BytesContender.DHASH_BYTES_PLAIN;
import static io.dhash.bench.store.LongContender.DHASH;
import static io.dhash.bench.store.LongContender.DHASH_PLAIN;
import static io.dhash.bench.store.LongContender.FLAT;
import static io.dhash.bench.store.LongContender.FLAT_PLAIN;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.Probe;
import io.dhash.bench.store.Contender;
import java.util.List;
import java.util.stream.Stream;

/** The rows that set one way of calling a map beside another way of calling the same map. */
final class CallRows {
  private static final Workload PUT_ALL_8M = new ProbeWorkload(Probe.BATCH_PUTS, 8_000_000);

  private CallRows() {}

  static List<Row> all() {
    return Stream.of(longs("", DHASH_PLAIN, DHASH), longs("flat-", FLAT_PLAIN, FLAT), bytes())
        .flatMap(rows -> rows)
        .toList();
  }

  private static Stream<Row> longs(String prefix, Contender plain, Contender handle) {
    return Stream.of(
        Row.of(prefix + "plain-get-10m", Catalogue.GET_10M, plain).beside(handle).target(0.9),
        Row.of(prefix + "plain-get-50k", Catalogue.GET_50K, plain).beside(handle).target(0.9),
        Row.of(prefix + "plain-mixed", Catalogue.MIXED, plain).beside(handle).target(0.85),
        Row.of(prefix + "plain-orders", Catalogue.ORDERS, plain).beside(handle).target(0.85),
        deepStack(prefix + "plain-deep-get", Probe.DEEP_LOOKUPS, plain).beside(handle),
        deepStack(prefix + "plain-deep-put", Probe.DEEP_WRITES, plain).beside(handle),
        Row.of(prefix + "put-all-8m", PUT_ALL_8M, handle)
            .beside("single puts", Metric.SINGLE_PUTS)
            .target(1.7));
  }

  private static Row deepStack(String name, Probe probe, Contender ours) {
    return Row.of(name, new ProbeWorkload(probe, RealRows.DEEP_ENTRIES), ours, Metric.DEEP);
  }

  private static Stream<Row> bytes() {
    return Stream.of(
            Row.of("plain-bytes-a", BytesRows.ycsb("aUniform"), DHASH_BYTES_PLAIN),
            Row.of("plain-bytes-b", BytesRows.ycsb("bUniform"), DHASH_BYTES_PLAIN))
        .map(row -> row.beside(DHASH_BYTES).target(0.85));
  }
}
