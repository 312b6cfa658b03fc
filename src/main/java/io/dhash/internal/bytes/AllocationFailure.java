package io.dhash.internal.bytes;

import io.dhash.internal.alloc.NativeAllocator;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Unwinds a write that has found no memory and changed nothing. It carries a <em>remedy</em>, which
 * reclaims the kind of memory that was lacking, and counts the write's failed attempts. The caller
 * leaves its call, passes this to {@link BytesStore#makeRoom}, and may then try again.
 */
public final class AllocationFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  /**
   * A write gets this many attempts however long they take, since its thread may have been
   * descheduled.
   */
  private static final int MIN_TRIES = 16;

  /**
   * Compact only at every fourth failure. Now and then a remedy works, and another writer takes the
   * cell.
   */
  private static final int TRIES_PER_COMPACTION = 4;

  private final transient BooleanSupplier remedy;
  private long since = System.nanoTime();
  private int tries;

  AllocationFailure(BooleanSupplier remedy) {
    super(null, null, false, false);
    this.remedy = remedy;
  }

  /** Carries on the count and the clock of the same write's previous failure, if it had one. */
  public void continueFrom(@Nullable AllocationFailure earlier) {
    if (earlier != null) {
      since = earlier.since;
      tries = earlier.tries + 1;
    }
  }

  /**
   * Whether to compact even though the remedy reports success. A remedy can succeed for ever by
   * finding only the pieces that the failed write itself gave back.
   */
  boolean shouldCompact() {
    return (tries + 1) % TRIES_PER_COMPACTION == 0;
  }

  /**
   * Whether to give up. Without a limit, two size classes could take the last slab from each other
   * for ever.
   */
  boolean shouldGiveUp() {
    return tries >= MIN_TRIES && System.nanoTime() - since > NativeAllocator.PATIENCE_NANOS;
  }

  /**
   * Reclaims memory, and returns whether to try the write again. The caller holds no thread record.
   */
  boolean tryRemedy() {
    return remedy.getAsBoolean();
  }
}
