package io.dhash.internal.map;

import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.reclaim.Validator;

/**
 * The operations on longs, each as a whole call: it takes a thread record, and tries the engine's
 * fast path and then its slow path. If memory is short, it gives the record up, makes room and
 * tries again. The public class, its view, snapshots and native code all come through here.
 */
public final class LongCalls {
  public final MapAccess access;
  public final long missing;
  private final LongEngine engine;
  private final RecursionGuard guard;

  public LongCalls(MapAccess access) {
    this.access = access;
    this.engine = access.engine;
    this.guard = access.guard;
    this.missing = engine.missingValue();
  }

  /** Looks a key up: optimistically if that works, and otherwise with a thread record. */
  public long get(long key) {
    access.checkOpen();
    long stamp = engine.validator.stamp();
    long value =
        Validator.permitsReads(stamp)
            ? engine.getOptimistically(key, engine.validator, stamp)
            : FastPath.FALLBACK;
    return value != FastPath.FALLBACK ? value : getInRecord(key);
  }

  /** Looks a key up with a thread record. */
  public long getInRecord(long key) {
    ThreadRecord thread = access.enter();
    try {
      FastPath fastPath = engine.fastPathIfAny();
      long value = fastPath == null ? FastPath.FALLBACK : fastPath.get(key);
      return value != FastPath.FALLBACK ? value : engine.get(thread, key);
    } finally {
      access.exit(thread);
    }
  }

  /** Returns how many of the keys were present. Each batch is a call of its own. */
  public int getAll(long[] keys, long[] values) {
    int found = 0;
    int from = 0;
    do {
      int to = from + Math.min(LongEngine.BATCH, keys.length - from);
      ThreadRecord thread = access.enter();
      try {
        found += engine.getAll(thread, keys, values, from, to);
      } finally {
        access.exit(thread);
      }
      from = to;
    } while (from < keys.length);
    return found;
  }

  /** Does {@link LongEngine#put} with a {@link #storable} value, or throws if the map is full. */
  public long insert(long key, long value, boolean onlyIfAbsent) {
    while (true) {
      ThreadRecord thread = access.enter();
      try {
        return put(thread, key, value, onlyIfAbsent);
      } catch (RegionFull full) {
        // Make room below, after the exit: holding the thread record would hold up reclamation.
      } finally {
        access.exit(thread);
      }
      makeRoom();
    }
  }

  /**
   * Puts the first {@code count} keys in order, and returns how many it has added. Each batch is a
   * call of its own. If a value is not {@link #storable}, it puts none.
   */
  public int putAll(long[] keys, long[] values, int count) {
    for (int i = 0; i < count; i++) {
      storable(values[i]);
    }
    int added = 0;
    int next = 0;
    do {
      int end = next + Math.min(LongEngine.BATCH, count - next);
      ThreadRecord thread = access.enter();
      try {
        engine.prefetch(thread, keys, next, end);
        for (; next < end; next++) {
          // Check the value again, since another thread may have changed the array.
          long before = put(thread, keys[next], storable(values[next]), /* onlyIfAbsent= */ false);
          added += before == missing ? 1 : 0;
        }
      } catch (RegionFull full) {
        // As in insert.
      } finally {
        access.exit(thread);
      }
      if (next < end) {
        makeRoom();
      }
    } while (next < count);
    return added;
  }

  private long put(ThreadRecord thread, long key, long value, boolean onlyIfAbsent) {
    FastPath fastPath = engine.fastPathIfAny();
    long before =
        fastPath == null ? FastPath.FALLBACK : fastPath.put(thread, key, value, onlyIfAbsent);
    if (before == FastPath.FALLBACK) {
      before = engine.put(thread, key, value, onlyIfAbsent);
    }
    if (guard.isWatching() && (onlyIfAbsent ? before == missing : before != value)) {
      guard.noteWrite(key);
    }
    return before;
  }

  private void makeRoom() {
    if (!engine.makeRoom()) {
      throw access.full();
    }
  }

  /** Does {@link LongEngine#update}. */
  public long update(long key, long expected, long value) {
    ThreadRecord thread = access.enter();
    try {
      FastPath fastPath = engine.fastPathIfAny();
      long before =
          fastPath == null ? FastPath.FALLBACK : fastPath.update(thread, key, expected, value);
      if (before == FastPath.FALLBACK) {
        before = engine.update(thread, key, expected, value);
      }
      if (guard.isWatching()
          && before != missing
          && before != value
          && (expected == missing || before == expected)) {
        guard.noteWrite(key);
      }
      return before;
    } finally {
      access.exit(thread);
    }
  }

  /**
   * Sets or removes a key if it has the expected value, and returns whether it did. Unlike in
   * {@link #update}, an expected value that is the missing value matches nothing.
   */
  public boolean updateIfEqual(long key, long expected, long value) {
    if (expected == missing) {
      access.checkOpen();
      return false;
    }
    return update(key, expected, value) == expected;
  }

  /** Returns the value, or throws if it is the missing one. */
  public long storable(long value) {
    if (value == missing) {
      throw unstorable();
    }
    return value;
  }

  /** The exception for an attempt to store the missing value. A closed map throws its own. */
  public IllegalArgumentException unstorable() {
    access.checkOpen();
    return new IllegalArgumentException(
        "value must be any long but " + missing + ", which is this map's missingValue");
  }

  public long size() {
    access.checkOpen();
    return engine.size();
  }

  /** Returns a cursor that gives each key at most once. */
  public LongCursor cursor() {
    return new LongCursor(access, engine.walk());
  }

  public void clear() {
    for (LongCursor keys = new LongCursor(access, engine.quickWalk()); keys.next(); ) {
      var _ = update(keys.key(), missing, missing);
    }
  }
}
