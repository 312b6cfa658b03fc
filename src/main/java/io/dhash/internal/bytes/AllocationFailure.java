package io.dhash.internal.bytes;

import io.dhash.internal.alloc.NativeAllocator;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Unwinds a write that has found no memory and changed nothing. The caller may make room. */
public final class AllocationFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** However long the tries take, as when the thread is off its core. */
  private static final int MIN_TRIES = 16;

  /** A remedy that has worked can still lose its cell to another writer, now and then. */
  private static final int TRIES_PER_COMPACTION = 4;

  private final transient BooleanSupplier remedy;
  private long since = System.nanoTime();
  private int tries;

  AllocationFailure(BooleanSupplier remedy) {
    super(null, null, false, false);
    this.remedy = remedy;
  }

  /** Takes over the history of the same write's shortage before this one. */
  public void follow(@Nullable AllocationFailure earlier) {
    if (earlier != null) {
      since = earlier.since;
      tries = earlier.tries + 1;
    }
  }

  /** Whether to distrust a remedy. It can succeed for ever on pieces that the write gave back. */
  boolean callsForCompaction() {
    return (tries + 1) % TRIES_PER_COMPACTION == 0;
  }

  /** Whether to give up. Two size classes can take the last slab from each other for ever. */
  boolean isHopeless() {
    return tries >= MIN_TRIES && System.nanoTime() - since > NativeAllocator.PATIENCE_NANOS;
  }

  /** Reclaims, and returns whether the write is worth another try. The caller holds no slot. */
  boolean tryRemedy() {
    return remedy.getAsBoolean();
  }
}
