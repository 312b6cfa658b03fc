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
 * Each operation on bytes once, for all three kinds of buffer: it checks the arguments, holds a
 * slot around the {@link BytesStore}, and makes room between slots.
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

  /** Returns what {@link #copyValue} would, or {@link ArrayFastPath#FALLBACK}. */
  public int tryCopyValue(byte[] key, byte[] target) {
    ThreadRecord thread = access.enter();
    try {
      return store.fastPath(thread).get(key, target);
    } finally {
      access.exit(thread);
    }
  }

  /** Returns the new version, or {@code ABSENT} if it takes a {@link #write}. */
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

  /** Copies into the targets, or if there are no {@code lengths}, stores new arrays there. */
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
      batch[i] = store.setKey(thread, key, 0, wholeKey(thread, key));
    }
    store.findGroups(thread, count);
    int found = 0;
    for (int i = 0; i < count; i++) {
      Object key = keys[from + i];
      long record = BytesStore.findIn(thread, batch[i], key, wholeKey(thread, key));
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

  private static int wholeKey(ThreadRecord thread, Object key) {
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
      AllocationFailure shortage;
      ThreadRecord thread = access.enter();
      try {
        long print = store.setKey(thread, key, keyAt, keyLength);
        long version = store.put(thread, print, condition, value, at, length);
        noteWriteIf(version != ABSENT, print);
        return version;
      } catch (AllocationFailure e) {
        shortage = e;
      } finally {
        access.exit(thread);
      }
      earlier = makeRoom(shortage, earlier);
    }
  }

  public boolean delete(Object key, long keyAt, int keyLength, long condition) {
    checks.checkKey(key, keyAt, keyLength);
    for (AllocationFailure earlier = null; ; ) {
      AllocationFailure shortage;
      ThreadRecord thread = access.enter();
      try {
        long print = store.setKey(thread, key, keyAt, keyLength);
        boolean removed = store.remove(thread, print, condition);
        noteWriteIf(removed, print);
        return removed;
      } catch (AllocationFailure e) {
        shortage = e; // Only where three keys share a fingerprint.
      } finally {
        access.exit(thread);
      }
      earlier = makeRoom(shortage, earlier);
    }
  }

  public long add(Object key, long keyAt, int keyLength, long delta) {
    checks.checkKey(key, keyAt, keyLength);
    for (AllocationFailure earlier = null; ; ) {
      AllocationFailure shortage;
      ThreadRecord thread = access.enter();
      try {
        long print = store.setKey(thread, key, keyAt, keyLength);
        long sum = store.add(thread, print, delta);
        access.guard.noteWrite(print);
        return sum;
      } catch (AllocationFailure e) {
        shortage = e;
      } finally {
        access.exit(thread);
      }
      earlier = makeRoom(shortage, earlier);
    }
  }

  private void noteWriteIf(boolean written, long print) {
    if (written) {
      access.guard.noteWrite(print);
    }
  }

  private AllocationFailure makeRoom(
      AllocationFailure shortage, @Nullable AllocationFailure earlier) {
    shortage.follow(earlier);
    if (!store.makeRoom(shortage)) {
      throw access.full();
    }
    return shortage;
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
      long print = store.setKey(thread, key, keyAt, keyLength);
      return store.versionIfEqual(thread, print, expected, at, length);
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

  /** Sets the value of a key that is present. Returns the one before, or null. */
  public byte @Nullable [] getAndReplace(byte[] key, byte[] value) {
    checks.checkRange("value", value, 0, lengthOf(value), MAX_VALUE_BYTES);
    return update(key, before -> before == null ? null : value).before;
  }

  /** Reads, applies and writes, until no other write has come between. Null stands for "absent". */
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
