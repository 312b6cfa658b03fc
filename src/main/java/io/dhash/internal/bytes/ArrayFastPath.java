package io.dhash.internal.bytes;

import static io.dhash.internal.bytes.BytesStore.ABSENT;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Padding;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.ThreadRecord;

/**
 * Reads and overwrites a small record with whole arrays, and gives up at anything else. It serves
 * one handle or one slot, and its caller holds a slot. No user's code runs, and nothing is thrown.
 *
 * <p>In a large map, speed is set by how far the processor gets into the next call while this one
 * waits for memory. So there are few instructions here, and no address depends on the record's
 * contents: lengths are guessed, and the guess is checked by a branch.
 */
public final class ArrayFastPath extends Padding {
  /** From {@link #get}: the slow path must answer. */
  public static final int FALLBACK = -2;

  private final Fingerprint fingerprint;
  private final LongEngine engine;
  private final Hints hints;
  private final Cells cells;
  private final RecordAllocator records;
  private final Versions versions;
  private final long base;

  /** The length of the last value that was read, which is the guess for the next. */
  private char lastLength;

  public ArrayFastPath(BytesStore store) {
    this.fingerprint = store.fingerprint;
    this.engine = store.index.engine;
    this.hints = store.hints;
    this.cells = store.cells;
    this.records = store.records;
    this.versions = store.newVersions();
    this.base = engine.allocator().region().base();
  }

  /** Copies the key's value and returns its length, or returns -1 if it is absent, or FALLBACK. */
  public int get(byte[] key, byte[] target) {
    if (key.length > Records.SMALL_PAYLOAD) {
      return FALLBACK;
    }
    long print = fingerprint.of(key, key.length);
    long place = hints.placeOf(print);
    long offset = Hints.confirm(place, Hints.guess(place), engine.fastPath().get(print));
    if (!Groups.isRecord(offset)) {
      return offset == 0 ? -1 : FALLBACK;
    }
    long record = base + offset;
    int length = lastLength;
    if (!SmallRecords.hasLengths(record, key.length, length)) {
      if (!SmallRecords.hasKeyLength(record, key.length)) {
        return FALLBACK;
      }
      length = Records.valueLength(record);
      lastLength = (char) length;
    }
    if (length > target.length || !SmallRecords.hasKey(record, key)) {
      return FALLBACK;
    }
    SmallRecords.copyValue(record, key.length, target, length);
    return length;
  }

  /** Replaces the key's value and returns the new version, or does nothing and returns ABSENT. */
  public long overwrite(ThreadRecord thread, byte[] key, byte[] value) {
    if (key.length > Records.SMALL_PAYLOAD - value.length) {
      return ABSENT;
    }
    long print = fingerprint.of(key, key.length);
    long place = hints.placeOf(print);
    long guess = Hints.guess(place);
    long word = engine.fastPath().valueWord(print);
    if (word == 0) {
      return ABSENT;
    }
    long offset = Hints.confirm(place, guess, Memory.loadVolatile(word, 0));
    if (!Groups.isRecord(offset)) {
      return ABSENT;
    }
    // This load comes before the filling, to be within the processor's reach while the node is
    // still on its way. The filling then runs on the predicted branch.
    boolean sameSize = SmallRecords.hasLengths(base + offset, key.length, value.length);
    return sameSize || SmallRecords.hasKeyLength(base + offset, key.length)
        ? replace(thread, key, value, word, offset, place, sameSize)
        : ABSENT;
  }

  /**
   * A method of its own, since C2 inlines by how often a method reaches a call. While a map fills,
   * {@link #overwrite} reaches none of these.
   */
  private long replace(
      ThreadRecord thread,
      byte[] key,
      byte[] value,
      long word,
      long offset,
      long place,
      boolean sameSize) {
    long old = base + offset;
    if (!SmallRecords.hasKey(old, key)) {
      return ABSENT;
    }
    Slabs slabs = cells.slabsFor(Records.bytesFor(key.length + value.length));
    long fresh;
    try {
      fresh = slabs.allocate(thread);
    } catch (RegionFull full) {
      return ABSENT;
    }
    long version = versions.take();
    SmallRecords.fillButForKey(fresh, version, key.length, value);
    // Not from the array, which another thread may have changed since it was hashed.
    SmallRecords.copyKey(old, fresh, key.length);
    if (!Memory.casVolatile(word, 0, offset, fresh - base)) {
      slabs.retire(thread, fresh);
      return ABSENT;
    }
    Hints.set(place, fresh - base);
    if (sameSize) {
      slabs.retire(thread, old);
    } else {
      records.retire(thread, old);
    }
    return version;
  }
}
