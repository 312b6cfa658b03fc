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
 * The fast path for keys and values that are whole arrays. It reads or overwrites a record without
 * pieces, and leaves every other case to {@link BytesStore}. An instance serves one handle or one
 * thread record, and its caller holds a thread record. It runs no user's code and throws nothing.
 *
 * <p>In a large map, speed is set by how far the processor gets into the next call while this one
 * waits for memory. So there are few instructions here, and no address depends on the record's
 * contents: the value's length is guessed, and a branch checks the guess.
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
    long keyFingerprint = fingerprint.of(key, key.length);
    long hintAddress = hints.placeOf(keyFingerprint);
    long offset =
        Hints.confirm(hintAddress, Hints.guess(hintAddress), engine.fastPath().get(keyFingerprint));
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

  /**
   * Replaces the value of a key that is present, and returns the new version. Returns {@code
   * ABSENT} if it has done nothing, and the slow path must write. The new record is not filled
   * before the lookup begins, since that is 4% slower.
   */
  public long overwrite(ThreadRecord thread, byte[] key, byte[] value) {
    if (key.length > Records.SMALL_PAYLOAD - value.length) {
      return ABSENT;
    }
    long keyFingerprint = fingerprint.of(key, key.length);
    long hintAddress = hints.placeOf(keyFingerprint);
    long guess = Hints.guess(hintAddress);
    long word = engine.fastPath().valueWord(keyFingerprint);
    if (word == 0) {
      return ABSENT;
    }
    long offset = Hints.confirm(hintAddress, guess, Memory.loadVolatile(word, 0));
    if (!Groups.isRecord(offset)) {
      return ABSENT;
    }
    // Load the old record's lengths before filling the new one. The processor can then start this
    // load while it still waits for the node, and does the filling meanwhile on the predicted
    // branch.
    boolean sameSize = SmallRecords.hasLengths(base + offset, key.length, value.length);
    return sameSize || SmallRecords.hasKeyLength(base + offset, key.length)
        ? replace(thread, key, value, word, offset, hintAddress, sameSize)
        : ABSENT;
  }

  /**
   * The second half of {@link #overwrite}. It is a method of its own because C2 inlines a call by
   * how often its method reaches it, and while a map is being filled, {@code overwrite} reaches
   * none of these calls.
   */
  private long replace(
      ThreadRecord thread,
      byte[] key,
      byte[] value,
      long word,
      long offset,
      long hintAddress,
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
    SmallRecords.fillExceptKey(fresh, version, key.length, value);
    // Copy the key from the old record: another thread may have changed the array since it was
    // hashed.
    SmallRecords.copyKey(old, fresh, key.length);
    // The write takes effect here. The CAS publishes the new record to every load of the node's
    // value.
    if (!Memory.casVolatile(word, 0, offset, fresh - base)) {
      slabs.retire(thread, fresh);
      return ABSENT;
    }
    Hints.set(hintAddress, fresh - base);
    if (sameSize) {
      slabs.retire(thread, old);
    } else {
      records.retire(thread, old);
    }
    return version;
  }
}
