package io.dhash.bench.bytes;

import io.dhash.BytesMap;
import io.dhash.bench.probe.Footprint;
import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.SnapshotSpeed;
import io.dhash.bench.workload.Keys;
import java.util.Map;

/** What is measured on a map of bytes without JMH. */
public final class BytesProbes {
  private static final int WARM_UP_FRACTION = 20;

  private BytesProbes() {}

  /** Resident bytes for each byte of keys and values, after every value has been replaced once. */
  public static Map<Metric, Double> overhead(BytesContender contender, int entries) {
    // Gets the code for inserts and replacements loaded and compiled, which takes memory too.
    try (BlobStore store = contender.open(entries / WARM_UP_FRACTION)) {
      Blobs.fill(store, entries / WARM_UP_FRACTION);
      Blobs.fill(store, entries / WARM_UP_FRACTION);
    }
    Footprint before = Footprint.baseline();
    try (BlobStore store = contender.open(entries)) {
      Blobs.fill(store, entries);
      Blobs.fill(store, entries);
      double stored = (double) entries * (BlobStore.KEY_BYTES + BlobStore.VALUE_BYTES);
      return Map.of(Metric.OVERHEAD, before.bytesSince() / stored);
    }
  }

  public static Map<Metric, Double> snapshot(int entries) {
    try (DhashBlobs store = DhashBlobs.throughHandles(BytesMap.builder().build())) {
      Blobs.fill(store, entries);
      return SnapshotSpeed.measure(
          store.map::save,
          file -> {
            BytesMap loaded = BytesMap.builder().load(file);
            Keys.check(loaded.size(), entries);
          });
    }
  }
}
