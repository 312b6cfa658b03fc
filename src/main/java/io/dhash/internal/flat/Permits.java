package io.dhash.internal.flat;

import io.dhash.internal.rebuild.FloodDetector;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * The conservative count of a table's claimed slots. A writer takes a permit before it claims one,
 * and the copies from the table before have a reserve, so the table never fills up (F4).
 */
final class Permits {
  private static final int SIXTEENTHS = 16;

  /** The load, in sixteenths, at which permits run out. A miss then reads 15 slots on average. */
  private static final int LIMIT = 13;

  /** Writers share a cache line for one claim in this many. */
  static final int MAX_BATCH = 32;

  /** A small table has smaller batches, so that idle writers hold few of its permits. */
  private static final int MIN_BATCHES = 256;

  private static final long UNDECIDED = -1;

  /** At load a, a run of n slots has a chance of about exp(-n (a - 1 - ln a)). This is 10^-21. */
  private static final double IMPROBABLE = 48;

  private static final int[] LONGEST_RUN_BY_LOAD =
      IntStream.rangeClosed(1, LIMIT + 1)
          .mapToDouble(load -> (double) load / SIXTEENTHS)
          .mapToInt(load -> (int) (IMPROBABLE / (load - 1 - Math.log(load))))
          .map(run -> Math.max(run, FloodDetector.SUSPICIOUS_LENGTH))
          .toArray();

  final long limit;
  final int batch;

  private final long slots;
  private final AtomicLong reserve = new AtomicLong(UNDECIDED);
  private final AtomicLong issued = new AtomicLong();

  Permits(long slots) {
    this.slots = slots;
    this.limit = slots * LIMIT / SIXTEENTHS;
    this.batch = Math.clamp(slots / MIN_BATCHES, 1, MAX_BATCH);
  }

  /** Sets permits aside for copies, unless another thread has. Returns how many are. */
  long reserve(long copies) {
    reserve.compareAndSet(UNDECIDED, copies);
    return reserve.get();
  }

  long reserved() {
    return reserve.get();
  }

  /** The permits that writers can have. */
  long unreserved() {
    return limit - reserve.get();
  }

  /** The share of those that they have taken. */
  double spent() {
    return (double) (used() - reserved()) / unreserved();
  }

  /** No more slots than this are claimed. */
  long used() {
    return Math.min(limit, reserve.get() + issued.get());
  }

  /** Returns a batch of permits, or what is left, which may be 0. Wait-free. */
  int take() {
    return Math.clamp(unreserved() - issued.getAndAdd(batch), 0, batch);
  }

  /** The longest run of claimed slots that chance explains at this load. */
  int longestRun() {
    return LONGEST_RUN_BY_LOAD[(int) (Math.max(0, used()) * SIXTEENTHS / slots)];
  }
}
