package io.dhash.internal.bytes;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;

/**
 * Guesses where a fingerprint's record is, so that the processor fetches the record at the same
 * time as the index's node, and not after it. A large map has one 32-bit hint for each bucket.
 * Without hints, a map of 5 million entries is about 15% slower, and they cost it 0.06 bytes for
 * each byte stored.
 *
 * <p>The code only ever compares a hint with what the index says. The processor predicts that the
 * two are equal, and speculates with the hint, which it has sooner. No result depends on a hint, so
 * it may be stale, another key's, or lost in a benign race. Callers hold a thread record, which
 * keeps the array from being freed.
 */
final class Hints implements MaintenanceTask {
  /**
   * A hint is an offset in 8-byte words, so it reaches the records in the region's first 32 GiB.
   */
  private static final int UNIT_BITS = 3;

  private static final long REACH = 1L << (Integer.SIZE + UNIT_BITS);

  /** A megabyte of hints, which takes under a millisecond to copy, or one fault of a huge page. */
  private static final int HINTS_PER_STEP = 1 << 18;

  /**
   * The low bits of {@link #array}, which hold the shift. The array's alignment leaves them unused.
   */
  private static final long SHIFT_BITS = Long.SIZE - 1;

  private final DhashEngine engine;
  private final NativeAllocator allocator;
  private final long minBuckets;

  /** Keeps the timing of calls from showing which fingerprints are close to each other. */
  private final long seed = Seeds.next();

  /**
   * The array's address plus the shift that turns a hash into an index, or 0 if there is no array.
   * The store in {@link #replaceArray} pairs with the load in {@link #placeOf}, and comes before
   * the old array is retired.
   */
  private volatile long array;

  /**
   * The array that is being filled during a resize, in the same form. Only {@link #step} uses it.
   */
  private long next;

  /** How many hints of {@link #next} have been filled in. */
  private long copied;

  Hints(DhashEngine engine, int smallestTable) {
    this.engine = engine;
    this.allocator = engine.allocator();
    // The default comes to 2^18 buckets, below which a map is mostly in the cache anyway. A region
    // with a base of 0 gets no hints: its offsets are whole addresses, which a hint cannot reach.
    this.minBuckets =
        allocator.region().base() == 0 ? Long.MAX_VALUE : (long) smallestTable * smallestTable;
  }

  /** The address of a fingerprint's hint, or 0 if the map has no hints. */
  long placeOf(long fingerprint) {
    long current = array;
    return current == 0 ? 0 : place(current, FastHash.topBits(fingerprint, seed) >>> current);
  }

  /** The offset that the hint at this address predicts. */
  static long guess(long place) {
    return place == 0 ? 0 : Integer.toUnsignedLong(Memory.loadInt(place)) << UNIT_BITS;
  }

  /**
   * Returns {@code value}, which the index gave, and corrects the hint if it was wrong. If the two
   * are equal it returns {@code guess}, so that the caller's next load does not wait for the index.
   */
  static long confirm(long place, long guess, long value) {
    if (value == guess) {
      return guess;
    }
    // Without some work in this branch, the compiler would see that both branches return the same
    // value, and would drop the guess.
    if (Groups.isRecord(value)) {
      set(place, value);
    }
    return value;
  }

  static void set(long place, long value) {
    if (place != 0 && value < REACH) {
      Memory.storeInt(place, (int) (value >>> UNIT_BITS));
    }
  }

  /** Resizes the array, a step at a time, to match the table. */
  @Override
  public long step(long now) {
    long wanted = wantedBytes();
    if (next == 0 && wanted == bytes(array)) {
      return SLEEP;
    }
    ThreadRecord thread = allocator.reclaimer().pinIfOpen();
    if (thread == null) {
      return SLEEP;
    }
    try {
      return resize(wanted) ? AGAIN : SLEEP;
    } finally {
      allocator.reclaimer().unpin(thread);
    }
  }

  /**
   * The size that the array should have. It is 0 if hints would take the room that a rebuild needs.
   */
  private long wantedBytes() {
    long buckets = engine.buckets();
    // A load may need all of the budget for its records.
    if (buckets < minBuckets || engine.isLoading()) {
      return 0;
    }
    long wanted = buckets * Integer.BYTES;
    long table = Math.max(buckets * Long.BYTES, engine.bucketBytesFor(engine.size()));
    long others = allocator.region().committedBytes() - bytes(array) - bytes(next);
    // It takes more free room to create the array than to keep it, so that it does not come and go
    // at one size.
    long margin = array == 0 ? table / 4 : table / 8;
    return others + wanted + table + margin <= allocator.region().budget() ? wanted : 0;
  }

  /**
   * Does one step of a resize. Without memory for the new array it retires the old one, and returns
   * false if there is none. Whatever frees memory later also causes another step.
   */
  private boolean resize(long wanted) {
    if (next == 0 && wanted != 0) {
      long address = allocator.region().allocate(wanted);
      if (address == 0) {
        return replaceArray();
      }
      next = address + Long.numberOfLeadingZeros(wanted / Integer.BYTES - 1);
      copied = 0;
    }
    if (copied < count(next)) {
      copySome();
    }
    if (copied >= count(next)) {
      replaceArray();
    }
    return true;
  }

  /** Copies hints into the next array. That also faults its pages in, so that no lookup has to. */
  private void copySome() {
    long from = array;
    long to = next;
    long end = Math.min(copied + HINTS_PER_STEP, count(to));
    for (long index = copied; index < end; index++) {
      // Shifts use only the low six bits of their operand, so this scales the index to the old
      // size.
      int hint = from == 0 ? 0 : Memory.loadInt(place(from, index << to >>> from));
      Memory.storeInt(place(to, index), hint);
    }
    copied = end;
  }

  /** Switches to the next array, or to none. Returns whether there was an old one to retire. */
  private boolean replaceArray() {
    long old = array;
    array = next;
    next = 0;
    if (old != 0) {
      allocator.retiredTables().add(place(old, 0), bytes(old));
    }
    return old != 0;
  }

  private static long place(long array, long index) {
    return (array & ~SHIFT_BITS) + index * Integer.BYTES;
  }

  private static long count(long array) {
    return array == 0 ? 0 : 1L << (Long.SIZE - (array & SHIFT_BITS));
  }

  private static long bytes(long array) {
    return count(array) * Integer.BYTES;
  }
}
