package io.dhash.internal.flat;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.memory.Prefetch;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/**
 * A thread record with the working state that its holder needs in FLAT's tables, so that an
 * operation allocates nothing. Only the holder uses these fields.
 */
final class FlatContext extends ThreadContext {
  private static final long UNREPORTED = -1;

  /**
   * This record's move descriptor. It is null before the first move and during each move, so that a
   * descriptor is never reused if an error has left it in a frozen slot.
   */
  @Nullable MoveDescriptor descriptor;

  /** How many times the holder could have left its share of a rehash to another thread. */
  int sharesSkipped;

  /** The sequence number of the table for which {@link #permits} are valid. */
  private long permitsSequence;

  /**
   * Equal to {@link #permitsSequence} once the holder has reported its batch of permits to the
   * coordinator, and {@link #UNREPORTED} until then.
   */
  private long reportedSequence;

  /** The permits that are left of the batch that the holder took last. */
  private int permits;

  private long @Nullable [] results;
  private short @Nullable [] claimed;
  private long @Nullable [] homes;

  // Padding, which keeps the fields above off the cache lines of the next object.
  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  /**
   * Spends one of the table's permits, taking a new batch if need be. Returns false if the table
   * has none left.
   */
  boolean spendPermit(Table table) {
    if (permits == 0 || permitsSequence != table.sequence) {
      permits = table.permits.take();
      permitsSequence = table.sequence;
      reportedSequence = UNREPORTED;
      if (permits == 0) {
        return false;
      }
    }
    permits--;
    return true;
  }

  /**
   * Like {@link #spendPermit}, for the fast path. It takes no new batch, and spends nothing from a
   * batch that has not been reported yet.
   */
  boolean spendReportedPermit(long sequence) {
    if (permits == 0 || reportedSequence != sequence) {
      return false;
    }
    permits--;
    return true;
  }

  /**
   * Marks the batch of permits as reported, so that the fast path may spend it. Returns true if it
   * was not before, in which case the caller reports to the coordinator.
   */
  boolean takeUnreportedPermits() {
    boolean unreported = reportedSequence == UNREPORTED;
    reportedSequence = permitsSequence;
    return unreported;
  }

  /** Scratch space for the values of a {@code getAll}. */
  long[] results() {
    if (results == null) {
      results = new long[LongEngine.BATCH];
    }
    return results;
  }

  /**
   * Scratch space for the byte offsets of a chunk's claimed slots. They are shorts because a map
   * can have thousands of thread records.
   */
  short[] claimed() {
    if (claimed == null) {
      claimed = new short[Chunks.SLOTS];
    }
    return claimed;
  }

  /** Scratch space for the addresses of the home slots of a chunk's or a batch's keys. */
  long[] homes() {
    if (homes == null) {
      homes = new long[Math.max(Chunks.SLOTS, LongEngine.BATCH)];
    }
    return homes;
  }

  /** Prefetches the slots at the first {@code count} of the {@link #homes}. */
  void touchHomes(int count) {
    sink = Prefetch.words(homes(), count);
  }
}
