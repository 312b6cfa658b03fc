package io.dhash.internal.map;

import static io.dhash.internal.bytes.BytesStore.ABSENT;
import static io.dhash.internal.layout.Layout.Entry.MAX_KEY_BYTES;
import static io.dhash.internal.layout.Layout.Entry.MAX_VALUE_BYTES;
import static io.dhash.internal.map.BufferChecks.lengthOf;

import io.dhash.internal.bytes.AllocationFailure;
import io.dhash.internal.bytes.ArrayFastPath;
import io.dhash.internal.bytes.BytesStore;
import io.dhash.internal.bytes.EntryWalk;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The operations on bytes, each written once for all three kinds of buffer. An operation checks its
 * arguments, and holds a thread record while it calls the {@link BytesStore}. If memory is short,
 * it gives the record up, makes room and tries again.
 */
public final class BytesCalls {
  public final MapAccess access;
  public final BytesStore store;
  public final BufferChecks checks;

  public BytesCalls(MapAccess access, BytesStore store) {
    this.access = access;
    this.store = store;
    this.checks = new BufferChecks(access);
  }

  /**
   * Tries the fast path. Returns what {@link #copyValue} would, or {@link ArrayFastPath#FALLBACK}.
   */
  public int tryCopyValue(byte[] key, byte[] target) {
    ThreadRecord thread = access.enter();
    try {
      return store.fastPath(thread).get(key, target);
    } finally {
      access.exit(thread);
    }
  }

  /**
   * Tries the fast path. Returns the new version, or {@code ABSENT} if the caller must use {@link
   * #write}.
   */
  public long tryOverwrite(byte[] key, byte[] value) {
    ThreadRecord thread = access.enter();
    try {
      return access.guard.isWatching()
          ? ABSENT
          : store.fastPath(thread).overwrite(thread, key, value);
    } finally {
      access.exit(thread);
    }
  }

  public byte @Nullable [] valueOf(byte[] key) {
    checks.checkKey(key, 0, lengthOf(key));
    ThreadRecord thread = access.enter();
    try {
      long record = store.find(thread, store.setKey(thread, key, 0, key.length));
      return record == 0 ? null : BytesStore.value(record);
    } finally {
      access.exit(thread);
    }
  }

  /**
   * Copies the key's value into the target and returns its length, or returns -1 if it is absent.
   */
  public int copyValue(Object key, long keyAt, int keyLength, Object target, long at, int room) {
    checks.checkKey(key, keyAt, keyLength);
    checks.checkTarget(target, at, room);
    ThreadRecord thread = access.enter();
    try {
      long record = store.find(thread, store.setKey(thread, key, keyAt, keyLength));
      return copy(thread, record, target, at, room);
    } finally {
      access.exit(thread);
    }
  }

  /**
   * Looks up many keys, and returns how many were present. It copies each value into its target and
   * sets its length. If {@code lengths} is null, it stores new arrays in {@code targets} instead.
   */
  public int lookUpAll(Object[] keys, @Nullable Object[] targets, int @Nullable [] lengths) {
    checks.checkBatch(
        "targets", checks.present("targets", targets).length, checks.present("keys", keys));
    int found = 0;
    int from = 0;
    do {
      int count = Math.min(LongEngine.BATCH, keys.length - from);
      ThreadRecord thread = access.enter();
      try {
        found += lookUpBatch(thread, keys, targets, lengths, from, count);
      } finally {
        access.exit(thread);
      }
      from += count;
    } while (from < keys.length);
    return found;
  }

  public int copyValues(Object[] keys, Object[] targets, int[] lengths) {
    checks.checkBatch(
        "lengths", checks.present("lengths", lengths).length, checks.present("keys", keys));
    return lookUpAll(keys, targets, lengths);
  }

  private int lookUpBatch(
      ThreadRecord thread,
      Object[] keys,
      @Nullable Object[] targets,
      int @Nullable [] lengths,
      int from,
      int count) {
    long[] batch = BytesStore.batch(thread);
    for (int i = 0; i < count; i++) {
      Object key = keys[from + i];
      batch[i] = store.setKey(thread, key, 0, wholeKeyLength(thread, key));
    }
    store.findGroups(thread, count);
    int found = 0;
    for (int i = 0; i < count; i++) {
      Object key = keys[from + i];
      long record = BytesStore.findIn(thread, batch[i], key, wholeKeyLength(thread, key));
      if (lengths == null) {
        targets[from + i] = record == 0 ? null : BytesStore.value(record);
      } else {
        Object target = Arguments.notNull("each target", targets[from + i]);
        lengths[from + i] = copy(thread, record, target, 0, BytesStore.roomIn(thread, target));
      }
      found += Long.signum(record);
    }
    return found;
  }

  /** Returns the length of a key that is a whole buffer, after checking it. */
  private static int wholeKeyLength(ThreadRecord thread, Object key) {
    int length = BytesStore.sizeOf(thread, Arguments.notNull("each key", key));
    return (int) Arguments.inRange("the key's length", length, 0, MAX_KEY_BYTES);
  }

  private static int copy(ThreadRecord thread, long record, Object target, long at, int room) {
    if (record == 0) {
      return -1;
    }
    int length = BytesStore.valueLength(record);
    if (length > room) {
      throw new IllegalArgumentException(
          "the target must have room for the value's " + length + " bytes, but has " + room);
    }
    BytesStore.copyValue(thread, record, target, at);
    return length;
  }

  /**
   * Returns the key's version, or {@code ABSENT}. If the key is present, {@code reader} sees its
   * record first.
   */
  public long readValue(
      Object key, long keyAt, int keyLength, BytesStore.@Nullable RecordReader reader) {
    checks.checkKey(key, keyAt, keyLength);
    ThreadRecord thread = access.enter();
    try {
      return store.read(thread, store.setKey(thread, key, keyAt, keyLength), reader);
    } finally {
      access.exit(thread);
    }
  }

  /** Returns the new version, or {@code ABSENT} if the condition does not hold. */
  public long write(
      Object key, long keyAt, int keyLength, long condition, Object value, long at, int length) {
    checks.checkKey(key, keyAt, keyLength);
    checks.checkRange("value", value, at, length, MAX_VALUE_BYTES);
    for (AllocationFailure earlier = null; ; ) {
      AllocationFailure failure;
      ThreadRecord thread = access.enter();
      try {
        long fingerprint = store.setKey(thread, key, keyAt, keyLength);
        long version = store.put(thread, fingerprint, condition, value, at, length);
        noteWriteIf(version != ABSENT, fingerprint);
        return version;
      } catch (AllocationFailure e) {
        failure = e;
      } finally {
        access.exit(thread);
      }
      earlier = makeRoom(failure, earlier);
    }
  }

  public boolean delete(Object key, long keyAt, int keyLength, long condition) {
    checks.checkKey(key, keyAt, keyLength);
    for (AllocationFailure earlier = null; ; ) {
      AllocationFailure failure;
      ThreadRecord thread = access.enter();
      try {
        long fingerprint = store.setKey(thread, key, keyAt, keyLength);
        boolean removed = store.remove(thread, fingerprint, condition);
        noteWriteIf(removed, fingerprint);
        return removed;
      } catch (AllocationFailure e) {
        // A removal allocates only if three or more keys share a fingerprint, for a smaller bundle.
        failure = e;
      } finally {
        access.exit(thread);
      }
      earlier = makeRoom(failure, earlier);
    }
  }

  public long add(Object key, long keyAt, int keyLength, long delta) {
    checks.checkKey(key, keyAt, keyLength);
    for (AllocationFailure earlier = null; ; ) {
      AllocationFailure failure;
      ThreadRecord thread = access.enter();
      try {
        long fingerprint = store.setKey(thread, key, keyAt, keyLength);
        long sum = store.add(thread, fingerprint, delta);
        access.guard.noteWrite(fingerprint);
        return sum;
      } catch (AllocationFailure e) {
        failure = e;
      } finally {
        access.exit(thread);
      }
      earlier = makeRoom(failure, earlier);
    }
  }

  private void noteWriteIf(boolean written, long fingerprint) {
    if (written) {
      access.guard.noteWrite(fingerprint);
    }
  }

  /**
   * Makes room for another attempt, or throws if the map is full. Returns the next call's {@code
   * earlier}.
   */
  private AllocationFailure makeRoom(
      AllocationFailure failure, @Nullable AllocationFailure earlier) {
    failure.continueFrom(earlier);
    if (!store.makeRoom(failure)) {
      throw access.full();
    }
    return failure;
  }

  public boolean writeIfEqual(
      Object key,
      long keyAt,
      int keyLength,
      Object expected,
      long expectedAt,
      int expectedLength,
      Object value,
      long at,
      int length) {
    checks.checkRange("value", value, at, length, MAX_VALUE_BYTES);
    long version;
    do {
      version = versionIfEqual(key, keyAt, keyLength, expected, expectedAt, expectedLength);
    } while (version != ABSENT
        && write(key, keyAt, keyLength, version, value, at, length) == ABSENT);
    return version != ABSENT;
  }

  public boolean deleteIfEqual(
      Object key, long keyAt, int keyLength, Object expected, long expectedAt, int expectedLength) {
    long version;
    do {
      version = versionIfEqual(key, keyAt, keyLength, expected, expectedAt, expectedLength);
    } while (version != ABSENT && !delete(key, keyAt, keyLength, version));
    return version != ABSENT;
  }

  private long versionIfEqual(
      Object key, long keyAt, int keyLength, Object expected, long at, int length) {
    checks.checkKey(key, keyAt, keyLength);
    checks.checkRange("expected value", expected, at, length, MAX_VALUE_BYTES);
    ThreadRecord thread = access.enter();
    try {
      long fingerprint = store.setKey(thread, key, keyAt, keyLength);
      return store.versionIfEqual(thread, fingerprint, expected, at, length);
    } finally {
      access.exit(thread);
    }
  }

  /** {@link #write} for whole arrays. */
  public long write(byte[] key, long condition, byte[] value) {
    return write(key, 0, lengthOf(key), condition, value, 0, lengthOf(value));
  }

  /** {@link #delete} for a whole array. */
  public boolean delete(byte[] key, long condition) {
    return delete(key, 0, lengthOf(key), condition);
  }

  public boolean writeIfEqual(byte[] key, byte[] expected, byte[] value) {
    return writeIfEqual(
        key, 0, lengthOf(key), expected, 0, lengthOf(expected), value, 0, lengthOf(value));
  }

  public boolean deleteIfEqual(byte[] key, byte[] expected) {
    return deleteIfEqual(key, 0, lengthOf(key), expected, 0, lengthOf(expected));
  }

  /** Sets the value of a key if it is present. Returns the previous value, or null. */
  public byte @Nullable [] getAndReplace(byte[] key, byte[] value) {
    checks.checkRange("value", value, 0, lengthOf(value), MAX_VALUE_BYTES);
    return update(key, before -> before == null ? null : value).before;
  }

  /**
   * Reads the value, applies the function and writes the result, and repeats that if another write
   * came in between. Null stands for an absent key, as the function's argument and as its result.
   */
  public Change update(byte[] key, Function<byte @Nullable [], byte @Nullable []> function) {
    Change change = new Change();
    for (int failures = 0; ; failures++) {
      change.before = null;
      long version = readValue(key, 0, lengthOf(key), change);
      byte[] after =
          RecursionGuard.mustWatch(failures)
              ? access.guard.<byte @Nullable []>watch(
                  store.fingerprintOf(key), () -> function.apply(change.before))
              : function.apply(change.before);
      change.after = after;
      if (after != null
          ? write(key, version, after) != ABSENT
          : version == ABSENT || delete(key, version)) {
        return change;
      }
    }
  }

  public long size() {
    access.checkOpen();
    return store.size();
  }

  /** Returns a cursor that gives each key at most once. */
  public BytesCursor cursor() {
    return new BytesCursor(access, store.entries(access.engine.walk(), /* withValues= */ true));
  }

  public void clear() {
    EntryWalk walk = store.entries(access.engine.quickWalk(), /* withValues= */ false);
    for (BytesCursor keys = new BytesCursor(access, walk); keys.next(); ) {
      var _ = delete(keys.key(), BytesStore.ALWAYS);
    }
  }

  /** The value of a key before and after an {@link #update}. */
  public static final class Change implements BytesStore.RecordReader {
    public byte @Nullable [] before;
    public byte @Nullable [] after;

    @Override
    public void read(long record, int valueStart, int valueLength, long version) {
      before = BytesStore.value(record);
    }
  }
}
