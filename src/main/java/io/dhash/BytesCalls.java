package io.dhash;

import static io.dhash.BytesMap.MAX_KEY_BYTES;
import static io.dhash.BytesMap.MAX_VALUE_BYTES;
import static io.dhash.internal.bytes.BytesStore.ABSENT;

import io.dhash.internal.bytes.ArrayShortcut;
import io.dhash.internal.bytes.BytesStore;
import io.dhash.internal.bytes.Counters;
import io.dhash.internal.bytes.Shortage;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.reclaim.Slot;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Each operation on bytes once, for all three kinds of buffer: it checks the arguments, holds a
 * slot around the {@link BytesStore}, and makes room between slots.
 */
abstract sealed class BytesCalls extends BytesArguments permits SegmentOperations {
  final BytesStore store;

  BytesCalls(LongOperations index, BytesStore store) {
    super(index);
    this.store = store;
  }

  /** Returns what {@link #copyValue} would, or {@link ArrayShortcut#UNSURE}. */
  int tryCopyValue(byte[] key, byte[] target) {
    Slot slot = index.enter();
    try {
      return store.shortcut(slot).get(key, target);
    } finally {
      index.exit(slot);
    }
  }

  /** Returns the new version, or {@code ABSENT} if it takes a {@link #write}. */
  long tryOverwrite(byte[] key, byte[] value) {
    Slot slot = index.enter();
    try {
      return store.shortcut(slot).overwrite(slot, key, value);
    } finally {
      index.exit(slot);
    }
  }

  final byte @Nullable [] valueOf(byte[] key) {
    checkKey(key, 0, lengthOf(key));
    Slot slot = index.enter();
    try {
      long record = store.find(slot, store.setKey(slot, key, 0, key.length));
      return record == 0 ? null : BytesStore.value(record);
    } finally {
      index.exit(slot);
    }
  }

  final int copyValue(Object key, long keyAt, int keyLength, Object target, long at, int room) {
    checkKey(key, keyAt, keyLength);
    checkTarget(target, at, room);
    Slot slot = index.enter();
    try {
      long record = store.find(slot, store.setKey(slot, key, keyAt, keyLength));
      return copy(slot, record, target, at, room);
    } finally {
      index.exit(slot);
    }
  }

  /** Copies into the targets, or if there are no {@code lengths}, stores new arrays there. */
  final int lookUpAll(Object[] keys, @Nullable Object[] targets, int @Nullable [] lengths) {
    checkBatch("targets", present("targets", targets).length, present("keys", keys));
    int found = 0;
    int from = 0;
    do {
      int count = Math.min(LongEngine.BATCH, keys.length - from);
      Slot slot = index.enter();
      try {
        found += lookUpBatch(slot, keys, targets, lengths, from, count);
      } finally {
        index.exit(slot);
      }
      from += count;
    } while (from < keys.length);
    return found;
  }

  final int copyValues(Object[] keys, Object[] targets, int[] lengths) {
    checkBatch("lengths", present("lengths", lengths).length, present("keys", keys));
    return lookUpAll(keys, targets, lengths);
  }

  private int lookUpBatch(
      Slot slot,
      Object[] keys,
      @Nullable Object[] targets,
      int @Nullable [] lengths,
      int from,
      int count) {
    long[] batch = BytesStore.batch(slot);
    for (int i = 0; i < count; i++) {
      Object key = keys[from + i];
      batch[i] = store.setKey(slot, key, 0, wholeKey(slot, key));
    }
    store.findGroups(slot, count);
    int found = 0;
    for (int i = 0; i < count; i++) {
      Object key = keys[from + i];
      long record = BytesStore.findIn(slot, batch[i], key, wholeKey(slot, key));
      if (lengths == null) {
        targets[from + i] = record == 0 ? null : BytesStore.value(record);
      } else {
        Object target = Arguments.notNull("each target", targets[from + i]);
        lengths[from + i] = copy(slot, record, target, 0, BytesStore.sizeOf(slot, target));
      }
      found += Long.signum(record);
    }
    return found;
  }

  private static int wholeKey(Slot slot, Object key) {
    int length = BytesStore.sizeOf(slot, Arguments.notNull("each key", key));
    return (int) Arguments.inRange("the key's length", length, 0, MAX_KEY_BYTES);
  }

  private static int copy(Slot slot, long record, Object target, long at, int room) {
    if (record == 0) {
      return -1;
    }
    int length = BytesStore.valueLength(record);
    if (length > room) {
      throw new IllegalArgumentException(
          "the target must have room for the value's " + length + " bytes, but has " + room);
    }
    BytesStore.copyValue(slot, record, target, at);
    return length;
  }

  final long lend(Object key, long keyAt, int keyLength, Consumer<? super ValueView> reader) {
    return readValue(key, keyAt, keyLength, ValueView.lendingTo(present("reader", reader)));
  }

  final long readValue(
      Object key, long keyAt, int keyLength, BytesStore.@Nullable RecordReader reader) {
    checkKey(key, keyAt, keyLength);
    Slot slot = index.enter();
    try {
      return store.read(slot, store.setKey(slot, key, keyAt, keyLength), reader);
    } finally {
      index.exit(slot);
    }
  }

  /** Returns the new version, or {@code ABSENT} if the condition does not hold. */
  final long write(
      Object key, long keyAt, int keyLength, long condition, Object value, long at, int length) {
    checkKey(key, keyAt, keyLength);
    checkRange("value", value, at, length, MAX_VALUE_BYTES);
    for (Shortage earlier = null; ; ) {
      Shortage shortage;
      Slot slot = index.enter();
      try {
        long print = store.setKey(slot, key, keyAt, keyLength);
        return store.put(slot, print, condition, value, at, length);
      } catch (Shortage e) {
        shortage = e;
      } finally {
        index.exit(slot);
      }
      earlier = makeRoom(shortage, earlier);
    }
  }

  final boolean delete(Object key, long keyAt, int keyLength, long condition) {
    checkKey(key, keyAt, keyLength);
    for (Shortage earlier = null; ; ) {
      Shortage shortage;
      Slot slot = index.enter();
      try {
        return store.remove(slot, store.setKey(slot, key, keyAt, keyLength), condition);
      } catch (Shortage e) {
        shortage = e; // Only where three keys share a fingerprint.
      } finally {
        index.exit(slot);
      }
      earlier = makeRoom(shortage, earlier);
    }
  }

  final long add(Object key, long keyAt, int keyLength, long delta) {
    checkKey(key, keyAt, keyLength);
    for (Shortage earlier = null; ; ) {
      Shortage shortage;
      Slot slot = index.enter();
      try {
        return Counters.add(store, slot, store.setKey(slot, key, keyAt, keyLength), delta);
      } catch (Shortage e) {
        shortage = e;
      } finally {
        index.exit(slot);
      }
      earlier = makeRoom(shortage, earlier);
    }
  }

  private Shortage makeRoom(Shortage shortage, @Nullable Shortage earlier) {
    shortage.follow(earlier);
    if (!store.makeRoom(shortage)) {
      throw index.full();
    }
    return shortage;
  }

  final boolean writeIfEqual(
      Object key,
      long keyAt,
      int keyLength,
      Object expected,
      long expectedAt,
      int expectedLength,
      Object value,
      long at,
      int length) {
    checkRange("value", value, at, length, MAX_VALUE_BYTES);
    long version;
    do {
      version = versionIfEqual(key, keyAt, keyLength, expected, expectedAt, expectedLength);
    } while (version != ABSENT
        && write(key, keyAt, keyLength, version, value, at, length) == ABSENT);
    return version != ABSENT;
  }

  final boolean deleteIfEqual(
      Object key, long keyAt, int keyLength, Object expected, long expectedAt, int expectedLength) {
    long version;
    do {
      version = versionIfEqual(key, keyAt, keyLength, expected, expectedAt, expectedLength);
    } while (version != ABSENT && !delete(key, keyAt, keyLength, version));
    return version != ABSENT;
  }

  private long versionIfEqual(
      Object key, long keyAt, int keyLength, Object expected, long at, int length) {
    checkKey(key, keyAt, keyLength);
    checkRange("expected value", expected, at, length, MAX_VALUE_BYTES);
    Slot slot = index.enter();
    try {
      long print = store.setKey(slot, key, keyAt, keyLength);
      return store.versionIfEqual(slot, print, expected, at, length);
    } finally {
      index.exit(slot);
    }
  }
}
