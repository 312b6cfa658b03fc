package io.dhash.internal.bytes;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;

/**
 * Guesses where a fingerprint's record is, so that the record comes from memory together with its
 * node and not after it. A large map has one 32-bit hint for each bucket.
 *
 * <p>A hint is only ever compared with what the index says. The processor predicts that the two are
 * equal, and goes on with the hint, which it has sooner. So a hint may be stale, another key's or
 * lost in a race, and none is followed. Callers hold a slot, which keeps the array in place.
 */
final class Hints implements MaintenanceTask {
  /** A hint counts words, so it reaches the records in the first 32 GiB. */
  private static final int UNIT_BITS = 3;

  private static final long REACH = 1L << (Integer.SIZE + UNIT_BITS);

  /** A megabyte: under a millisecond, or one fault of a huge page. */
  private static final int HINTS_PER_STEP = 1 << 18;

  private static final long SHIFT_BITS = Long.SIZE - 1;

  private final DhashEngine engine;
  private final NativeAllocator allocator;
  private final long minBuckets;

  /** Keeps the timing of calls from showing which fingerprints are close to each other. */
  private final long seed = Seeds.next();

  /** 0, or the array's address plus the shift that turns a hash into an index. */
  private volatile long array;

  /** The next array, in the same form, and how many of its hints are set. For the step alone. */
  private long next;

  private long copied;

  Hints(DhashEngine engine, int smallestTable) {
    this.engine = engine;
    this.allocator = engine.allocator();
    // By default 2^18: a smaller map is mostly in the cache. Without a base, all is out of reach.
    this.minBuckets =
        allocator.region().base() == 0 ? Long.MAX_VALUE : (long) smallestTable * smallestTable;
  }

  /** The address of a fingerprint's hint, or 0. */
  long placeOf(long fingerprint) {
    long current = array;
    return current == 0 ? 0 : place(current, FastHash.topBits(fingerprint, seed) >>> current);
  }

  static long guess(long place) {
    return place == 0 ? 0 : Integer.toUnsignedLong(Memory.loadInt(place)) << UNIT_BITS;
  }

  /** Returns {@code value}, which is the index's, and mends the hint if it was wrong. */
  static long confirm(long place, long guess, long value) {
    if (value == guess) {
      return guess;
    }
    // Without some work on this side, the compiler would see that both sides return the same.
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

  /** Keeps the array at the table's size. */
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

  /** Hints give way before they would take the room that a rebuild needs for its new table. */
  private long wantedBytes() {
    long buckets = engine.buckets();
    // A load may need all of the budget for its records.
    if (buckets < minBuckets || engine.isLoading()) {
      return 0;
    }
    long wanted = buckets * Integer.BYTES;
    long table = Math.max(buckets * Long.BYTES, engine.bucketBytesFor(engine.size()));
    long others = allocator.region().committedBytes() - bytes(array) - bytes(next);
    // They come back only with more room than they went at, so that no size makes them swing.
    long margin = array == 0 ? table / 4 : table / 8;
    return others + wanted + table + margin <= allocator.region().budget() ? wanted : 0;
  }

  /** Returns false if there is no memory. Whatever frees some brings about another step. */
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

  /** This faults the pages in too, so that no lookup has to. */
  private void copySome() {
    long from = array;
    long to = next;
    long end = Math.min(copied + HINTS_PER_STEP, count(to));
    for (long index = copied; index < end; index++) {
      int hint = from == 0 ? 0 : Memory.loadInt(place(from, index << to >>> from));
      Memory.storeInt(place(to, index), hint);
    }
    copied = end;
  }

  /** Returns whether there was an array to retire. */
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
