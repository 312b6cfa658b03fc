package io.dhash.internal.flat;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Shares out the work of a rehash. Each chunk is handed out once, and after that again to whoever
 * asks, until somebody has finished it. So a thread that stops holds up nobody. Wait-free.
 */
final class Chunks {
  /** A few microseconds of moving. */
  static final int SLOTS = 256;

  static final long NONE = -1;

  final long count;

  private final AtomicLong handedOut = new AtomicLong();
  private final AtomicLongArray finished;

  Chunks(long slots) {
    this.count = Math.ceilDiv(slots, SLOTS);
    this.finished = new AtomicLongArray((int) Math.ceilDiv(count, Long.SIZE));
  }

  /** Returns a chunk to move, or {@link #NONE} if all are finished. */
  long next() {
    long chunk = handedOut.getAndIncrement();
    return chunk < count ? chunk : firstUnfinished();
  }

  long handedOut() {
    return handedOut.get();
  }

  boolean areAllHandedOut() {
    return handedOut.get() >= count;
  }

  void finish(long chunk) {
    finished.accumulateAndGet((int) (chunk / Long.SIZE), 1L << chunk, (bits, bit) -> bits | bit);
  }

  long firstUnfinished() {
    for (int i = 0; i < finished.length(); i++) {
      long open = ~finished.get(i);
      if (open != 0) {
        long chunk = (long) i * Long.SIZE + Long.numberOfTrailingZeros(open);
        return chunk < count ? chunk : NONE;
      }
    }
    return NONE;
  }
}
