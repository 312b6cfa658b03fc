package io.dhash.internal.flat;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.memory.Prefetch;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/** A reader slot with what its holder needs in the tables, so that no operation allocates. */
final class FlatContext extends ThreadContext {
  private static final long UNREPORTED = -1;

  /** Null if it has none or is using it, so that one which an error left in use is not reused. */
  @Nullable MoveDescriptor descriptor;

  /** How often the holder has left its share of a rehash to another thread. */
  int sharesSkipped;

  private long permitsSequence;

  /** The same, or {@link #UNREPORTED} until the holder has reported them to the coordinator. */
  private long reportedSequence;

  private int permits;
  private long @Nullable [] results;
  private short @Nullable [] claimed;
  private long @Nullable [] homes;

  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  /** Spends one of the table's permits, and returns false if there is none left. */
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

  /** Like {@link #spendPermit}, but takes no new ones, and spends none before they are reported. */
  boolean spendReportedPermit(long sequence) {
    if (permits == 0 || reportedSequence != sequence) {
      return false;
    }
    permits--;
    return true;
  }

  /** Returns true once for each batch of permits. From then on, the fast path may spend them. */
  boolean takeUnreportedPermits() {
    boolean unreported = reportedSequence == UNREPORTED;
    reportedSequence = permitsSequence;
    return unreported;
  }

  /** Room for the values of a batch. */
  long[] results() {
    if (results == null) {
      results = new long[LongEngine.BATCH];
    }
    return results;
  }

  /** Room for the offsets of one chunk's slots. A map can have thousands of these. */
  short[] claimed() {
    if (claimed == null) {
      claimed = new short[Chunks.SLOTS];
    }
    return claimed;
  }

  /** Room for the addresses at which the searches of a chunk or a batch begin. */
  long[] homes() {
    if (homes == null) {
      homes = new long[Math.max(Chunks.SLOTS, LongEngine.BATCH)];
    }
    return homes;
  }

  /** Brings the first {@link #homes} into the cache. */
  void touchHomes(int count) {
    sink = Prefetch.words(homes(), count);
  }
}
