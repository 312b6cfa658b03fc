package io.dhash.internal.bytes;

import io.dhash.internal.reclaim.Heap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Unwinds a write that has found no memory and changed nothing. The caller may make room. */
public final class Shortage extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** However long the tries take, as when the thread is off its core. */
  private static final int MIN_TRIES = 16;

  private final transient BooleanSupplier remedy;
  private long since = System.nanoTime();
  private int tries;

  Shortage(BooleanSupplier remedy) {
    super(null, null, false, false);
    this.remedy = remedy;
  }

  /**
   * Whether to give up, given the shortage of the same write before this one. Two size classes that
   * both want the last slab can take it from each other for ever.
   */
  public boolean isHopelessAfter(@Nullable Shortage earlier) {
    if (earlier != null) {
      since = earlier.since;
      tries = earlier.tries + 1;
    }
    return tries >= MIN_TRIES && System.nanoTime() - since > Heap.PATIENCE_NANOS;
  }

  /** Reclaims, and returns whether the write is worth another try. The caller holds no slot. */
  boolean tryRemedy() {
    return remedy.getAsBoolean();
  }
}
