package io.dhash.internal.records;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.hash.Words;
import io.dhash.internal.layout.Layout.Backup;
import io.dhash.internal.layout.Layout.RecordHeader;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.schema.Field;
import io.dhash.internal.schema.Schema;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/**
 * The operations of a map of records. Each is lock-free, except for {@link #makeRoom}. The caller
 * holds a thread record, and has checked the sizes of the segments. A write that throws has changed
 * nothing; it throws {@code RegionFull} if there is no memory.
 *
 * <p>A write takes a <em>condition</em>: the version that the record must have, or one of the three
 * constants below.
 */
public final class RecordStore {
  /** The version of an absent key. As a condition, it requires the key to be absent. */
  public static final long ABSENT = 0;

  /** The condition that the key is present, with any version. */
  public static final long PRESENT = -1;

  /** A condition that always holds. */
  public static final long ALWAYS = -2;

  public final Schema schema;
  public final DhashEngine engine;
  private final Backups backups;

  /** The size of a record, and the same in whole words. */
  private final int bytes;

  private final int paddedBytes;

  /** {@code engine} is empty, not yet shared, and has 0 as its missing value. */
  public RecordStore(DhashEngine engine, Schema schema) {
    this.engine = engine;
    this.schema = schema;
    this.bytes = schema.bytes();
    this.paddedBytes = schema.words() * Long.BYTES;
    Memory.storePlain(engine.headerAddress(), RecordHeader.RECORD_BYTES, bytes);
    this.backups = new Backups(engine.allocator().region(), engine.headerAddress(), bytes);
  }

  /** Copies the record and returns its version, or returns {@link #ABSENT} and writes nothing. */
  public long read(ThreadRecord thread, long key, MemorySegment target) {
    return read(workspace(thread), engine.find(thread, key), target, 0);
  }

  /** Reads at most {@link LongEngine#BATCH} keys, and returns how many were present. */
  public int readAll(
      ThreadRecord thread, long[] keys, int from, int to, MemorySegment targets, boolean[] found) {
    Workspace work = workspace(thread);
    long[] nodes = work.nodes();
    engine.prefetch(thread, keys, from, to);
    for (int i = from; i < to; i++) {
      nodes[i - from] = engine.find(thread, keys[i]);
    }
    long sum = 0;
    for (int i = 0; i < to - from; i++) {
      // The search has fetched the start of each node. This overlaps the misses for their ends.
      sum += nodes[i] == 0 ? 0 : Memory.loadPlain(nodes[i] + paddedBytes, Nodes.VALUE);
    }
    work.sink = sum;
    int present = 0;
    for (int i = from; i < to; i++) {
      boolean isPresent = read(work, nodes[i - from], targets, (long) i * bytes) != ABSENT;
      found[i] = isPresent;
      present += isPresent ? 1 : 0;
    }
    return present;
  }

  private long read(Workspace work, long node, MemorySegment target, long offset) {
    long version = stage(work, node);
    if (version != ABSENT) {
      MemorySegment.copy(work.stage, 0, target, ValueLayout.JAVA_BYTE, offset, bytes);
    }
    return version;
  }

  /** Copies one whole state of a node's record to the workspace, and returns its version. */
  private long stage(Workspace work, long node) {
    for (long state; (state = stateOf(node)) != ABSENT; ) {
      long record = placeOf(node, state);
      for (int at = 0; at < paddedBytes; at += Long.BYTES) {
        Words.set(work.stage, at, Memory.loadPlain(record + at, 0));
      }
      if (stillHas(node, state)) {
        return States.version(state);
      }
    }
    return ABSENT;
  }

  /** Returns a field's {@linkplain Field#toValue value}, or {@code ifAbsent}. */
  public long readField(ThreadRecord thread, long key, Field field, long ifAbsent) {
    long node = engine.find(thread, key);
    for (long state; (state = stateOf(node)) != ABSENT; ) {
      long bits = loadField(placeOf(node, state), field);
      if (stillHas(node, state)) {
        return field.toValue(bits);
      }
    }
    return ifAbsent;
  }

  /**
   * Stores a record if the condition holds. Returns the version that it found, whether or not it
   * has stored; see {@link #holds}.
   */
  public long write(ThreadRecord thread, long key, long condition, MemorySegment source) {
    Workspace work = workspace(thread);
    long record = equip(work) + Backup.RECORD;
    Memory.copyIn(source, 0, record, bytes);
    while (true) {
      if (holds(condition, ABSENT)) {
        long found = engine.putIfAbsent(thread, key, nextVersion(work.backup), record);
        if (found == ABSENT || condition == ABSENT) {
          return States.version(found);
        }
      }
      long node = engine.find(thread, key);
      for (long state; (state = stateOf(node)) != ABSENT; ) {
        if (!holds(condition, States.version(state)) || commit(work, node, state)) {
          return States.version(state);
        }
      }
      if (condition != ALWAYS) {
        return ABSENT;
      }
    }
  }

  /** Whether a key with this version, or {@link #ABSENT}, meets a condition. */
  public static boolean holds(long condition, long version) {
    return condition == ALWAYS
        || condition == version
        || (condition == PRESENT && version != ABSENT);
  }

  /**
   * Sets one field to a {@linkplain Field#toValue value}, or adds that to it. Returns the field's
   * new value, or {@code ifAbsent}.
   */
  public long writeField(
      ThreadRecord thread, long key, Field field, long operand, boolean add, long ifAbsent) {
    Workspace work = workspace(thread);
    long record = equip(work) + Backup.RECORD;
    long node = engine.find(thread, key);
    for (long state; (state = stateOf(node)) != ABSENT; ) {
      // The copy may be torn, but then the state has changed, and the commit fails.
      Nodes.copyPayload(placeOf(node, state), record, paddedBytes);
      long bits =
          field.toBits(add ? field.sum(field.toValue(loadField(record, field)), operand) : operand);
      storeField(record, field, bits);
      if (commit(work, node, state)) {
        return field.toValue(bits);
      }
    }
    return ifAbsent;
  }

  /** Removes a key that is present if the condition holds, and returns whether it did. */
  public boolean remove(ThreadRecord thread, long key, long condition) {
    if (condition == ALWAYS) {
      return removeIf(thread, key, ABSENT);
    }
    long node = engine.find(thread, key);
    for (long state; (state = stateOf(node)) != ABSENT && States.version(state) == condition; ) {
      if (removeIf(thread, key, state)) {
        return true;
      }
    }
    return false;
  }

  /** {@code expected} is the state that the key must have, or {@link #ABSENT} for any. */
  private boolean removeIf(ThreadRecord thread, long key, long expected) {
    long before = engine.fastPath().update(thread, key, expected, ABSENT);
    if (before == FastPath.FALLBACK) {
      before = engine.update(thread, key, expected, ABSENT);
    }
    boolean removed = Nodes.accepts(before, expected, ABSENT);
    if (removed && States.isInBackup(before)) {
      backups.giveBack(before);
    }
    return removed;
  }

  /** Whether a write that has found no memory lacked a backup, and not a node. */
  public boolean lacksBackup(ThreadRecord thread) {
    return workspace(thread).backup == 0;
  }

  /**
   * Reclaims memory for a backup or a node, whichever a write lacked. Reclaiming for both in turn
   * could free what the first turn has found. The caller must hold no thread record.
   */
  public boolean makeRoom(boolean forBackup) {
    return forBackup ? engine.makeRoom(backups::hasOne) : engine.makeRoom();
  }

  /**
   * Makes the workspace's backup the state of a record, if the node's value is still {@code seen}.
   * The workspace then gets whichever backup this call has displaced.
   */
  private boolean commit(Workspace work, long node, long seen) {
    long backup = work.backup;
    long state = States.inBackup(nextVersion(backup));
    // If the stack overflows below, the backup must not be filled again while a node may name it.
    work.backup = 0;
    // The write takes effect here. The CAS publishes the backup to every load of the value.
    if (!Nodes.casValue(node, seen, state)) {
      work.backup = backup;
      return false;
    }
    work.backup = States.isInBackup(seen) ? backups.of(seen) : install(node, state, backup);
    return true;
  }

  /**
   * Copies the latest state into the node. Returns the backup that has become free, or 0 if the key
   * was removed, whose remover then has it. It repeats only if another write has taken effect.
   */
  private long install(long node, long state, long backup) {
    while (true) {
      beforeOverwriting();
      Nodes.copyPayload(backup + Backup.RECORD, node + Nodes.BYTES, paddedBytes);
      if (Nodes.casValue(node, state, States.version(state))) {
        return backup;
      }
      state = Nodes.value(node);
      if (state == ABSENT) {
        return 0;
      }
      backup = backups.of(state);
    }
  }

  private long equip(Workspace work) {
    if (work.backup == 0) {
      work.backup = backups.take();
    }
    beforeOverwriting();
    return work.backup;
  }

  private static long nextVersion(long backup) {
    long version = States.nextVersion(Memory.loadPlain(backup, Backup.VERSION));
    Memory.storePlain(backup, Backup.VERSION, version);
    return version;
  }

  private static long stateOf(long node) {
    return node == 0 ? ABSENT : Nodes.value(node);
  }

  /** The address of the record, for as long as the node has this state. */
  private long placeOf(long node, long state) {
    return States.isInBackup(state) ? backups.of(state) + Backup.RECORD : node + Nodes.BYTES;
  }

  /**
   * Orders the CAS that took a state out of its place before the stores that overwrite that place.
   * The CAS alone does not: on ARM, a later plain store can become visible before it.
   */
  static void beforeOverwriting() {
    VarHandle.storeStoreFence();
  }

  /** Whether what the caller has read since it loaded {@code state} is that state. */
  static boolean stillHas(long node, long state) {
    // This fence pairs with the one in beforeOverwriting. If a read above saw a store that followed
    // that fence, the load below sees that the value has changed.
    VarHandle.acquireFence();
    return Nodes.value(node) == state;
  }

  /** A word precedes the record in a node and in a backup, so this load stays inside either. */
  private static long loadField(long record, Field field) {
    int width = field.bytes();
    return Memory.loadEndingAt(record + field.offset() + width) >>> (Long.SIZE - width * Byte.SIZE);
  }

  private static void storeField(long record, Field field, long bits) {
    long end = record + field.offset() + field.bytes();
    int shift = Long.SIZE - field.bytes() * Byte.SIZE;
    Memory.storeEndingAt(end, (Memory.loadEndingAt(end) & ~(-1L << shift)) | bits << shift);
  }

  private Workspace workspace(ThreadRecord thread) {
    return Workspace.of(thread, paddedBytes);
  }
}
