package io.dhash.internal.flat;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Worker;
import io.dhash.internal.memory.Touch;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/** A reader slot with what its holder needs in the tables, so that no operation allocates. */
final class Prober extends Worker {
  private static final AtomicIntegerFieldUpdater<Prober> ADDING =
      AtomicIntegerFieldUpdater.newUpdater(Prober.class, "adding");

  private static final long UNPAID = -1;

  /** Null if it has none or is using it, so that one which an error left in use is not reused. */
  @Nullable Parcel parcel;

  /** Paces the chores that are not due every time. */
  int turns;

  /** How often the holder has left its share of a rehash to another thread. */
  int sharesSkipped;

  /** The permits that the holder has taken since it last saw no suspect of a flood. */
  long claimsWithSuspect;

  /** Takes the results of loads that only fill the cache, which the compiler would drop. */
  long sink;

  private volatile int adding;
  private long permitsGeneration;

  /** The same, or {@link #UNPAID} while the holder owes a share of the upkeep for its permits. */
  private long paidGeneration;

  private int permits;
  private long @Nullable [] results;
  private short @Nullable [] claimed;
  private long @Nullable [] homes;

  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  /** A full fence. Either {@link Headcount#ceiling} sees it, or the holder sees a table close. */
  void announceAdding() {
    adding = 1;
  }

  /** Call it once the census has heard of the key. */
  void releaseAdding() {
    ADDING.lazySet(this, 0);
  }

  boolean isAdding() {
    return adding != 0;
  }

  /** Spends one of the table's permits, and returns false if there is none left. */
  boolean spendPermit(Table table) {
    if (permits == 0 || permitsGeneration != table.generation) {
      permits = table.permits.take();
      permitsGeneration = table.generation;
      paidGeneration = UNPAID;
      if (permits == 0) {
        return false;
      }
    }
    permits--;
    return true;
  }

  /** Like {@link #spendPermit}, but takes no new ones, and spends none before they are paid for. */
  boolean spendPaidPermit(long generation) {
    if (permits == 0 || paidGeneration != generation) {
      return false;
    }
    permits--;
    return true;
  }

  boolean owesUpkeep() {
    return paidGeneration == UNPAID;
  }

  void markPaid() {
    paidGeneration = permitsGeneration;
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
    sink = Touch.words(homes(), count);
  }
}
