package io.dhash.internal.engine;

import io.dhash.internal.reclaim.Heap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** Sees a rebuild through for a put that needs the memory of its old table. */
public final class Patience {
  private final LongSupplier finished;

  /**
   * What {@link #finished} was when somebody waited in vain. Nobody waits for that one again. A
   * benign race: a store that comes late costs one more wait.
   */
  private volatile long stalledAt = -1;

  /** {@code finished} counts the map's rebuilds. */
  public Patience(LongSupplier finished) {
    this.finished = finished;
  }

  /** Repeats a step, which returns whether it got anywhere. Returns false if it is stuck. */
  public boolean tryFinish(BooleanSupplier isFinished, BooleanSupplier step) {
    long lastProgress = System.nanoTime();
    while (!isFinished.getAsBoolean()) {
      if (step.getAsBoolean()) {
        lastProgress = System.nanoTime();
      } else if (finished.getAsLong() == stalledAt
          || System.nanoTime() - lastProgress > Heap.PATIENCE_NANOS) {
        stalledAt = finished.getAsLong();
        return false;
      } else {
        LockSupport.parkNanos(RequestedRebuild.PAUSE_NANOS);
      }
    }
    return true;
  }
}
