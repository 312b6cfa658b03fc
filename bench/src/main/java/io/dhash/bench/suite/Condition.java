package io.dhash.bench.suite;

import io.dhash.bench.store.Contender;
import io.dhash.bench.workload.Crowd;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A way in which an application's JVM differs from a contender's best case. */
enum Condition {
  /** Many other maps are in use: see {@link Crowd}. */
  CROWD,
  G1,
  ZGC;

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  Contender imposedOn(Contender contender) {
    return new Imposed(this, contender);
  }

  private record Imposed(Condition condition, Contender map) implements Contender {
    @Override
    public String name() {
      return map.name();
    }

    @Override
    public String label() {
      return map.label() + ", " + condition.label();
    }

    @Override
    public boolean isOnHeap() {
      return map.isOnHeap();
    }

    @Override
    public int warmUps() {
      return map.warmUps();
    }

    @Override
    public List<String> collectorFlags(long heapMib) {
      return switch (condition) {
        case CROWD -> map.collectorFlags(heapMib);
        case G1 -> List.of("-XX:+UseG1GC");
        case ZGC -> List.of("-XX:+UseZGC");
      };
    }

    @Override
    public List<String> jvmFlags() {
      String crowd = "-D" + Crowd.PROPERTY + "=" + (condition == CROWD);
      return Stream.concat(map.jvmFlags().stream(), Stream.of(crowd)).toList();
    }
  }
}
