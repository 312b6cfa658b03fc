package io.dhash.bench.probe;

import io.dhash.Engine;
import io.dhash.bench.bytes.BytesContender;
import io.dhash.bench.bytes.BytesProbes;
import io.dhash.bench.real.DeepStack;
import io.dhash.bench.real.OpenLoop;
import io.dhash.bench.real.Scale;
import io.dhash.bench.records.RecordContender;
import io.dhash.bench.records.RecordProbes;
import io.dhash.bench.store.LongContender;
import java.util.Map;

/** The probes, and the entry point of the JVM that runs one. */
public enum Probe {
  GROWTH,
  SLOWEST_PUT,
  BATCH_PUTS,
  REBUILD_LATENCY,
  ALLOCATION,
  SNAPSHOT,
  BYTES_SNAPSHOT,
  BYTES_OVERHEAD,
  RECORD_RESIDENT,
  RECORD_ALLOCATION,
  DEEP_LOOKUPS,
  DEEP_WRITES,
  SCALE,
  OPEN_LOOP,
  C_BY_ADDRESS,
  C_BY_FILE,
  C_BYTES;

  /** Starts each line of output that holds a metric and its figure. The JVM may print others. */
  public static final String FIGURE = "figure ";

  /** Takes the names of a probe and of a contender, and the number of entries. */
  public static void main(String[] args) {
    valueOf(args[0])
        .measure(args[1], Integer.parseInt(args[2]))
        .forEach((metric, figure) -> System.out.println(FIGURE + metric + " " + figure));
  }

  Map<Metric, Double> measure(String contender, int entries) {
    return switch (this) {
      case GROWTH -> Growth.speedAndSize(LongContender.valueOf(contender), entries);
      case SLOWEST_PUT -> Growth.slowestPut(LongContender.valueOf(contender), entries);
      // The contenders that use handles have the names of their engines.
      case BATCH_PUTS -> BatchPuts.measure(Engine.valueOf(contender), entries);
      case REBUILD_LATENCY -> RebuildLatency.measure(LongContender.valueOf(contender), entries);
      case ALLOCATION -> Allocation.measure(LongContender.valueOf(contender), entries);
      case DEEP_LOOKUPS, DEEP_WRITES ->
          DeepStack.measure(
              LongContender.valueOf(contender).open(entries), entries, this == DEEP_WRITES);
      case SCALE -> Scale.measure(LongContender.valueOf(contender), entries);
      case OPEN_LOOP -> OpenLoop.measure(LongContender.valueOf(contender), entries);
      case C_BY_ADDRESS -> NativeLookups.ofLongs(entries);
      case C_BY_FILE -> NativeLookups.ofLongsInFile(entries);
      case C_BYTES -> NativeLookups.ofBytes(entries);
      case SNAPSHOT -> SnapshotSpeed.ofLongs(entries);
      case BYTES_SNAPSHOT -> BytesProbes.snapshot(entries);
      case BYTES_OVERHEAD -> BytesProbes.overhead(BytesContender.valueOf(contender), entries);
      case RECORD_RESIDENT -> RecordProbes.resident(RecordContender.valueOf(contender), entries);
      case RECORD_ALLOCATION -> RecordProbes.allocation(entries);
    };
  }
}
