package io.dhash.internal.flat;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Shares out the work of a rehash in <em>chunks</em> of consecutive slots. Each chunk is handed out
 * once. After that, any chunk that is still unfinished is handed out again to whoever asks, so a
 * thread that stalls in a chunk delays nobody. Every method is lock-free.
 */
final class Chunks {
  /** The slots in a chunk, which take a few microseconds to move. */
  static final int SLOTS = 256;

  static final long NONE = -1;

  final long count;

  private final AtomicLong handedOut = new AtomicLong();

  /**
   * A bit for each chunk. The update in {@link #finish} pairs with the loads in {@link
   * #firstUnfinished}, so the thread that ends the rehash sees every copy.
   */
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

  /** How often {@link #next} has been called. All chunks below this number have been handed out. */
  long handedOut() {
    return handedOut.get();
  }

  boolean areAllHandedOut() {
    return handedOut.get() >= count;
  }

  void finish(long chunk) {
    finished.accumulateAndGet((int) (chunk / Long.SIZE), 1L << chunk, (bits, bit) -> bits | bit);
  }

  /** Returns the first chunk that nobody has finished, or {@link #NONE}. */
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
