package io.dhash.internal.flat;

import io.dhash.internal.rebuild.FloodDetector;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * An upper bound on a table's claimed slots, which keeps the table from filling up (F4). A writer
 * takes a <em>permit</em> before it claims a slot. The entries that are copied from the previous
 * table need none, because a <em>reserve</em> is set aside for them. Every method is wait-free.
 */
final class Permits {
  private static final int SIXTEENTHS = 16;

  /** The load, in sixteenths, at which permits run out. A miss then reads 15 slots on average. */
  private static final int LIMIT = 13;

  /** Writers take this many permits at a time, so that few inserts write to the shared counter. */
  static final int MAX_BATCH = 32;

  /**
   * A small table has smaller batches, at least this many of them, so that idle writers hold only a
   * few of its permits.
   */
  private static final int MIN_BATCHES = 256;

  /** The value of {@link #reserve} until the previous table's entries have been counted. */
  private static final long UNDECIDED = -1;

  /**
   * At load a, a run of n claimed slots has a probability of about exp(-n (a - 1 - ln a)). A run
   * counts as a flood when the exponent passes this number, which makes that probability 10^-21.
   */
  private static final double IMPROBABLE = 48;

  private static final int[] LONGEST_RUN_BY_LOAD =
      IntStream.rangeClosed(1, LIMIT + 1)
          .mapToDouble(load -> (double) load / SIXTEENTHS)
          .mapToInt(load -> (int) (IMPROBABLE / (load - 1 - Math.log(load))))
          .map(run -> Math.max(run, FloodDetector.SUSPICIOUS_LENGTH))
          .toArray();

  /** The number of permits in all, including the reserve. */
  final long limit;

  /** How many permits a writer takes at a time. */
  final int batch;

  private final long slots;
  private final AtomicLong reserve = new AtomicLong(UNDECIDED);
  private final AtomicLong issued = new AtomicLong();

  Permits(long slots) {
    this.slots = slots;
    this.limit = slots * LIMIT / SIXTEENTHS;
    this.batch = Math.clamp(slots / MIN_BATCHES, 1, MAX_BATCH);
  }

  /**
   * Sets permits aside for the copies, unless another thread has done so, and returns how many are
   * set aside. It precedes the stage {@code MOVING}, and so every {@link #take} from this table.
   */
  long reserve(long copies) {
    reserve.compareAndSet(UNDECIDED, copies);
    return reserve.get();
  }

  long reserved() {
    return reserve.get();
  }

  /** How many permits there are for writers. */
  long unreserved() {
    return limit - reserve.get();
  }

  /** The fraction of the {@link #unreserved} permits that writers have taken. */
  double spent() {
    return (double) (used() - reserved()) / unreserved();
  }

  /** The permits that are reserved or taken. No more slots than this are claimed. */
  long used() {
    return Math.min(limit, reserve.get() + issued.get());
  }

  /** Takes a batch of permits, or what is left of them, and returns how many. That may be 0. */
  int take() {
    return Math.clamp(unreserved() - issued.getAndAdd(batch), 0, batch);
  }

  /** The longest run of claimed slots that chance explains at this load. */
  int longestRun() {
    return LONGEST_RUN_BY_LOAD[(int) (Math.max(0, used()) * SIXTEENTHS / slots)];
  }
}
