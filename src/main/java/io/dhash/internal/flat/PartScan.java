package io.dhash.internal.flat;

import io.dhash.internal.hash.FastHash;
import java.util.concurrent.ThreadLocalRandom;

/**
 * How a walk goes on when its table has been replaced. A hash of its own splits the keys into
 * parts, and each batch is a whole pass over the current table for the keys of the next few parts.
 */
final class PartScan {
  private static final int PART_BITS = 4;

  /** Bounds the number of passes. A batch takes half a byte for each entry of a large map. */
  private static final int PARTS = 1 << PART_BITS;

  /** A smaller map gets fewer passes, with batches of about this many keys. */
  private static final long ROOMY_BATCH = 1 << 19;

  /** Some tens of microseconds. */
  private static final int SLOTS_PER_STEP = 8192;

  private final HomeScan before;
  private final Headcount headcount;

  /** It only evens out the parts. {@code SecureRandom} would take a lock in a cursor's step. */
  private final long seed = ThreadLocalRandom.current().nextLong();

  private final KeyBatch gathered = new KeyBatch();
  private long firstPart;
  private long endPart;

  /** The generation of the table that this pass reads, and its next slot; 0 between passes. */
  private long generation;

  private long index;

  PartScan(HomeScan before, Headcount headcount) {
    this.before = before;
    this.headcount = headcount;
  }

  /** Does a step of a pass, and fills the batch at its end. Returns false after the last pass. */
  boolean gather(Prober prober, Table current, KeyBatch batch) {
    if (firstPart >= PARTS) {
      return false;
    }
    // A pass that has lost its table starts again, and takes one step so as not to lose the next.
    boolean interrupted = index > 0 && generation != current.generation;
    if (index == 0 || interrupted) {
      generation = current.generation;
      index = 0;
      gathered.clear();
      endPart = firstPart + Math.max(1, PARTS * ROOMY_BATCH / (headcount.size() + 1));
    }
    long end = interrupted ? current.slots() : Math.min(current.slots(), index + SLOTS_PER_STEP);
    for (; index < end; index++) {
      long slot = current.slot(index);
      long key = Slots.key(slot);
      if (isInPass(key)
          && key != Slots.EMPTY
          && !Words.isVacant(Slots.word(slot))
          && !before.hasCovered(prober, key)) {
        gathered.add(key);
      }
    }
    if (end == current.slots()) {
      batch.swapWith(gathered);
      firstPart = endPart;
      index = 0;
    }
    return true;
  }

  private boolean isInPass(long key) {
    long part = FastHash.topBits(key, seed) >>> (Long.SIZE - PART_BITS);
    return Long.compareUnsigned(part - firstPart, endPart - firstPart) < 0;
  }
}
