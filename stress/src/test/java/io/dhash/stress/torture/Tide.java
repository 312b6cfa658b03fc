package io.dhash.stress.torture;

import java.util.concurrent.atomic.LongAdder;

/** Tells all workers at once whether to add keys or to remove them. Its races are harmless. */
final class Tide {
  /** How far a full map ebbs: enough for each worker to free some cells that others then want. */
  private static final int EBB_WHEN_FULL = 64;

  /** Few enough keys that the table of a full map has to shrink. */
  private static final int FAR_EBB = 100;

  final LongAdder turns = new LongAdder();
  final LongAdder refusals = new LongAdder();
  private final Regimen regimen;
  private volatile long low;
  private volatile boolean rising = true;

  Tide(Regimen regimen) {
    this.regimen = regimen;
    this.low = regimen.lowTide;
  }

  boolean isRising() {
    return rising;
  }

  void observe(long size) {
    if (rising && size >= regimen.highTide) {
      rising = false;
    } else if (!rising && size <= low) {
      rising = true;
      turns.increment();
    }
  }

  /** Makes the workers remove nearly all their keys, once. */
  void ebbFar() {
    low = FAR_EBB;
    rising = false;
  }

  /** The map had no memory for a key or a table. Only the smallest budget excuses that. */
  void refused(RuntimeException full, long size) {
    if (!regimen.runsOutOfMemory()) {
      throw full;
    }
    refusals.increment();
    low = Math.max(size / 2, size - EBB_WHEN_FULL);
    rising = false;
  }
}
