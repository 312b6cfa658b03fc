package io.dhash.bench.suite;

import static io.dhash.bench.bytes.BytesContender.CHM_BYTES;
import static io.dhash.bench.bytes.BytesContender.CHRONICLE_BYTES;
import static io.dhash.bench.bytes.BytesContender.DHASH_BYTES;
import static io.dhash.bench.bytes.BytesContender.OHC;

import io.dhash.bench.bytes.Ycsb;
import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.Probe;
import io.dhash.bench.store.Contender;
import io.dhash.bench.store.LongContender;
import java.util.List;
import java.util.stream.Stream;

/** The rows of {@code BytesMap}, and of snapshots. */
final class BytesRows {
  private static final int ENTRIES = 5_000_000;

  private BytesRows() {}

  static List<Row> all() {
    Workload overhead = new ProbeWorkload(Probe.BYTES_OVERHEAD, ENTRIES);
    return Stream.of(
            besidePeers("bytes-a-uniform", ycsb("aUniform")),
            besidePeers("bytes-a-zipfian", ycsb("aZipfian")),
            besidePeers("bytes-b-uniform", ycsb("bUniform")),
            besidePeers("bytes-b-zipfian", ycsb("bZipfian")),
            List.of(
                Row.of("bytes-overhead", overhead, DHASH_BYTES, Metric.OVERHEAD)
                    .target(1.5)
                    .once()),
            snapshot("bytes", new ProbeWorkload(Probe.BYTES_SNAPSHOT, ENTRIES), DHASH_BYTES),
            snapshot("longs", new ProbeWorkload(Probe.SNAPSHOT, 2 * ENTRIES), LongContender.DHASH))
        .flatMap(List::stream)
        .toList();
  }

  static Workload ycsb(String method) {
    return new JmhWorkload(Ycsb.class, method, ENTRIES, 2);
  }

  private static List<Row> besidePeers(String name, Workload workload) {
    return List.of(
        Row.of(name, workload, DHASH_BYTES).beside(CHRONICLE_BYTES, OHC).target(2),
        Row.of(name + "-chm", workload, DHASH_BYTES).beside(CHM_BYTES));
  }

  private static List<Row> snapshot(String name, Workload workload, Contender ours) {
    return List.of(
        Row.of(name + "-save", workload, ours, Metric.SAVE).beside("file copy", Metric.FILE_COPY),
        Row.of(name + "-load", workload, ours, Metric.LOAD).beside("file copy", Metric.FILE_COPY));
  }
}
