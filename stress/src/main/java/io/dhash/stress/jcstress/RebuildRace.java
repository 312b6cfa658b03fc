package io.dhash.stress.jcstress;

import io.dhash.stress.subject.Specimen;
import java.util.function.BooleanSupplier;

/**
 * One sample of a race between a rebuild and an operation. The steps that matter take nanoseconds
 * of a rebuild's microseconds, so the operation repeats until the rebuild is over.
 */
final class RebuildRace {
  static final String OVERLAPPED = "right, during the rebuild";
  static final String APART = "right, apart from the rebuild";

  /** Ends a sample whose rebuilding thread has been descheduled. */
  private static final int MAX_REPEATS = 10_000;

  private final Specimen map;
  private volatile boolean rebuilt;

  RebuildRace(Specimen map) {
    this.map = map;
  }

  void rebuild() {
    Maps.rebuild(map);
    rebuilt = true;
  }

  /** Returns the outcome. {@code operation} returns whether the map answered rightly. */
  String repeat(BooleanSupplier operation) {
    long before = map.stats().rebuilds();
    for (int i = 0; i < MAX_REPEATS && !rebuilt; i++) {
      if (!operation.getAsBoolean()) {
        return "wrong";
      }
    }
    return map.stats().rebuilds() > before ? OVERLAPPED : APART;
  }
}
