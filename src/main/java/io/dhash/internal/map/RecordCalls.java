package io.dhash.internal.map;

import static io.dhash.internal.records.RecordStore.ABSENT;

import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.records.OptimisticReads;
import io.dhash.internal.records.PrivateCopies;
import io.dhash.internal.records.RecordStore;
import io.dhash.internal.schema.Field;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The operations on records, each as a whole call: it checks its segments, and holds a thread
 * record while it calls the {@link RecordStore}. If memory is short, it gives the record up, makes
 * room and tries again. A user's function runs between two such calls, so it holds nothing up.
 */
public final class RecordCalls {
  public final MapAccess access;
  public final RecordStore store;
  public final MemoryLayout layout;
  public final BufferChecks checks;

  /** The map as one from keys to the states of their nodes. */
  private final LongCalls states;

  private final OptimisticReads optimistic;
  private final PrivateCopies copies;
  private final int bytes;

  /** The copies of a handle, which saves it the lookup of its thread's. Null for plain calls. */
  private final @Nullable Deque<MemorySegment> ownCopies;

  public RecordCalls(MapAccess access, RecordStore store, MemoryLayout layout) {
    this(access, store, layout, new PrivateCopies(layout), null);
  }

  private RecordCalls(
      MapAccess access,
      RecordStore store,
      MemoryLayout layout,
      PrivateCopies copies,
      @Nullable Deque<MemorySegment> ownCopies) {
    this.access = access;
    this.store = store;
    this.layout = layout;
    this.checks = new BufferChecks(access);
    this.states = new LongCalls(access);
    this.optimistic = new OptimisticReads(store);
    this.copies = copies;
    this.bytes = store.schema.bytes();
    this.ownCopies = ownCopies;
  }

  public RecordCalls forNewHandle() {
    return new RecordCalls(access.forNewHandle(), store, layout, copies, new ArrayDeque<>());
  }

  /** Copies the record and returns its version, or returns {@code ABSENT} and writes nothing. */
  public long read(long key, MemorySegment target) {
    checks.checkRecords("target", target, 1, bytes, /* written= */ true);
    access.checkOpen();
    return readChecked(key, target);
  }

  private long readChecked(long key, MemorySegment target) {
    long version = optimistic.read(key, target);
    return version != FastPath.FALLBACK ? version : readInRecord(key, target);
  }

  private long readInRecord(long key, MemorySegment target) {
    ThreadRecord thread = access.enter();
    try {
      return store.read(thread, key, target);
    } finally {
      access.exit(thread);
    }
  }

  public boolean contains(long key) {
    return states.get(key) != ABSENT;
  }

  /** Returns how many of the keys were present. Each batch is a call of its own. */
  public int readAll(long[] keys, MemorySegment targets, boolean[] found) {
    int count = checks.present("keys", keys).length;
    checks.checkRecords("targets", targets, count, bytes, /* written= */ true);
    checks.checkLength("found", checks.present("found", found).length, count);
    int present = 0;
    int from = 0;
    do {
      int to = from + Math.min(LongEngine.BATCH, count - from);
      ThreadRecord thread = access.enter();
      try {
        present += store.readAll(thread, keys, from, to, targets, found);
      } finally {
        access.exit(thread);
      }
      from = to;
    } while (from < count);
    return present;
  }

  /** Does {@link RecordStore#write}, or throws if the map is full. */
  public long write(long key, long condition, MemorySegment source) {
    checks.checkRecords("record", source, 1, bytes, /* written= */ false);
    while (true) {
      boolean lacksBackup;
      ThreadRecord thread = access.enter();
      try {
        long found = store.write(thread, key, condition, source);
        noteWriteIf(RecordStore.holds(condition, found), key);
        return found;
      } catch (RegionFull full) {
        // Make room below, after the exit: holding the thread record would hold up reclamation.
        lacksBackup = store.lacksBackup(thread);
      } finally {
        access.exit(thread);
      }
      makeRoom(lacksBackup);
    }
  }

  /** Overlaps the cache misses of the writes of one batch of keys that will follow. */
  void prefetch(long[] keys, int count) {
    ThreadRecord thread = access.enter();
    try {
      store.engine.prefetch(thread, keys, 0, count);
    } finally {
      access.exit(thread);
    }
  }

  public boolean remove(long key, long condition) {
    ThreadRecord thread = access.enter();
    try {
      boolean removed = store.remove(thread, key, condition);
      noteWriteIf(removed, key);
      return removed;
    } finally {
      access.exit(thread);
    }
  }

  /** Reads, changes and writes a record, and repeats that if another write came in between. */
  public boolean update(long key, Consumer<MemorySegment> change) {
    checks.present("change", change);
    access.checkOpen();
    Deque<MemorySegment> own = ownCopies != null ? ownCopies : copies.ofThisThread();
    MemorySegment copy = copies.take(own);
    try {
      for (int failures = 0; ; failures++) {
        long version = readChecked(key, copy);
        if (version == ABSENT) {
          return false;
        }
        if (RecursionGuard.mustWatch(failures)) {
          watch(key, change, copy);
        } else {
          change.accept(copy);
        }
        if (write(key, version, copy) == version) {
          return true;
        }
      }
    } finally {
      own.push(copy);
    }
  }

  private void watch(long key, Consumer<MemorySegment> change, MemorySegment copy) {
    var _ =
        access.guard.watch(
            key,
            () -> {
              change.accept(copy);
              return copy;
            });
  }

  /** Returns a field's {@linkplain Field#toValue value}, or {@code ifAbsent}. */
  public long readField(long key, Field field, long ifAbsent) {
    ThreadRecord thread = access.enter();
    try {
      return store.readField(thread, key, field, ifAbsent);
    } finally {
      access.exit(thread);
    }
  }

  /** Sets a field to a {@linkplain Field#toValue value}, and returns whether the key is present. */
  public boolean setField(long key, Field field, long value) {
    // A field that has been set to a value does not then hold its complement.
    return writeField(key, field, value, /* add= */ false, ~value) != ~value;
  }

  /** Does {@link RecordStore#writeField}, or throws if there is no memory for a backup. */
  public long writeField(long key, Field field, long operand, boolean add, long ifAbsent) {
    while (true) {
      ThreadRecord thread = access.enter();
      try {
        // The search comes first, since a user's hash may throw, and must then change nothing.
        boolean watched = access.guard.isWatching() && store.engine.find(thread, key) != 0;
        long value = store.writeField(thread, key, field, operand, add, ifAbsent);
        noteWriteIf(watched, key);
        return value;
      } catch (RegionFull full) {
        // As in write.
      } finally {
        access.exit(thread);
      }
      makeRoom(/* forBackup= */ true);
    }
  }

  private void noteWriteIf(boolean written, long key) {
    if (written) {
      access.guard.noteWrite(key);
    }
  }

  private void makeRoom(boolean forBackup) {
    if (!store.makeRoom(forBackup)) {
      throw access.full();
    }
  }

  public long size() {
    access.checkOpen();
    return store.engine.size();
  }

  /** Returns a cursor that gives each key at most once. */
  public RecordCursor cursor() {
    return new RecordCursor(this, store.engine.walk());
  }

  public void clear() {
    for (LongCursor keys = new LongCursor(access, store.engine.quickWalk()); keys.next(); ) {
      var _ = remove(keys.key(), RecordStore.ALWAYS);
    }
  }
}
