package io.dhash.internal.bytes;

import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.hash.Words;
import io.dhash.internal.iteration.Walk;
import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The operations of a map of bytes. Each is lock-free, except for {@link #makeRoom}.
 *
 * <p>The caller holds a thread record, copies a key into its {@link Workspace} with {@link
 * #setKey}, and passes the resulting fingerprint to an operation on that key. The caller has
 * checked all ranges. A buffer is a {@code byte[]}, a {@code MemorySegment} or a {@code
 * DirectBuffer}.
 *
 * <p>A write takes a <em>condition</em>: the version that the key must have, or one of the three
 * constants below.
 */
public final class BytesStore {
  /** The version of an absent key. As a condition, it requires the key to be absent. */
  public static final long ABSENT = 0;

  /** The condition that the key is present, with any version. */
  public static final long PRESENT = -1;

  /** A condition that always holds. */
  public static final long ALWAYS = -2;

  /**
   * The most compactions for one failed write. Other threads can take the cells that a pass has
   * counted on, so one may not be enough. A later pass has few records left to move.
   */
  private static final int MAX_PASSES = 4;

  final Index index;
  final RecordAllocator records;
  final Fingerprint fingerprint;
  final Cells cells;
  final Hints hints;
  private final Compactor compactor;

  /** Starts at random, so that a version from another map or run is most unlikely to match. */
  private final AtomicLong versions = new AtomicLong((Seeds.next() >>> 3) + 1);

  /**
   * Reads a record in place, through {@link Records}. The address is valid only until it returns.
   */
  @FunctionalInterface
  public interface RecordReader {
    void read(long record, int valueStart, int valueLength, long version);
  }

  /** {@code engine} is empty, not yet shared, and has 0 as its missing value. */
  public BytesStore(DhashEngine engine, Fingerprint fingerprint, Tuning tuning) {
    this.hints = new Hints(engine, tuning.minBuckets());
    this.cells = new Cells(engine, tuning.batch());
    this.fingerprint = fingerprint;
    this.index = new Index(engine, cells, hints);
    this.records = new RecordAllocator(cells);
    this.compactor = new Compactor(index, cells, records);
  }

  /** The fast path for the holder of this thread record. */
  public ArrayFastPath fastPath(ThreadRecord thread) {
    Workspace work = Workspace.of(thread);
    if (work.fastPath == null) {
      work.fastPath = new ArrayFastPath(this);
    }
    return work.fastPath;
  }

  public long size() {
    return index.size();
  }

  /** The engine's background work, compaction, and the sizing of the hints. */
  public MaintenanceTask task() {
    return now -> Math.min(index.engine.step(now), Math.min(compactor.step(now), hints.step(now)));
  }

  /**
   * Turns a walk over the index into one over entries. Without {@code withValues}, each value is
   * empty.
   */
  public EntryWalk entries(Walk fingerprints, boolean withValues) {
    return new EntryWalk(index, fingerprints, withValues);
  }

  public long fingerprintOf(byte[] key) {
    return fingerprint.of(key, key.length);
  }

  /**
   * Returns an empty tally of the memory that entries would take in a map with this one's settings.
   */
  public Footprint newFootprint() {
    return new Footprint(index.engine);
  }

  /** Copies the key for the operations that follow, and returns its fingerprint. */
  public long setKey(ThreadRecord thread, Object buffer, long offset, int length) {
    Workspace work = Workspace.of(thread);
    work.setKey(buffer, offset, length);
    return fingerprint.of(work.key(), length);
  }

  /** Returns the key's record, or 0. It stays readable while the thread record is held. */
  public long find(ThreadRecord thread, long keyFingerprint) {
    Workspace work = Workspace.of(thread);
    long group = index.get(thread, keyFingerprint);
    if (Groups.isRecord(group)) {
      work.sink = Records.touchAhead(group);
    }
    return Groups.find(group, work);
  }

  /** The thread's array for the fingerprints of one batch of lookups. */
  public static long[] batch(ThreadRecord thread) {
    return Workspace.of(thread).batch();
  }

  /**
   * Replaces the first {@code count} fingerprints in {@link #batch} by their groups, and prefetches
   * those.
   */
  public void findGroups(ThreadRecord thread, int count) {
    long[] batch = batch(thread);
    long[] values = Workspace.of(thread).results();
    index.engine.getAll(thread, batch, values, 0, count);
    long sum = 0;
    for (int i = 0; i < count; i++) {
      batch[i] = index.groupOf(values[i]);
      sum += batch[i] == 0 ? 0 : Groups.touch(batch[i]);
    }
    Workspace.of(thread).sink = sum;
  }

  /** Returns the record of a key in one of {@link #findGroups}'s groups, or 0. */
  public static long findIn(ThreadRecord thread, long group, Object buffer, int length) {
    Workspace work = Workspace.of(thread);
    work.setKey(buffer, 0, length);
    return Groups.find(group, work);
  }

  /** The size of a whole buffer, or {@code Integer.MAX_VALUE} if it is larger. */
  public static int sizeOf(ThreadRecord thread, Object buffer) {
    return Workspace.of(thread).sizeOf(buffer);
  }

  /** How long a value a whole buffer can take. An expandable one grows as needed. */
  public static int roomIn(ThreadRecord thread, Object target) {
    return Workspace.of(thread).roomIn(target);
  }

  public static int valueLength(long record) {
    return Records.valueLength(record);
  }

  public static byte[] value(long record) {
    return Records.toArray(record, Records.keyLength(record), Records.valueLength(record));
  }

  public static void copyValue(ThreadRecord thread, long record, Object buffer, long offset) {
    Workspace.of(thread)
        .copyOut(record, Records.keyLength(record), buffer, offset, Records.valueLength(record));
  }

  /**
   * Returns the key's version. If the key is present, it first passes the record to {@code reader},
   * if any.
   */
  public long read(ThreadRecord thread, long keyFingerprint, @Nullable RecordReader reader) {
    while (true) {
      long record = find(thread, keyFingerprint);
      long version = versionOf(record);
      if (version == Records.RETIRED) {
        continue;
      }
      if (record != 0 && reader != null) {
        thread.invokeUserCode(
            (at, seen) -> {
              reader.read(at, Records.keyLength(at), Records.valueLength(at), seen);
              return 0;
            },
            record,
            version);
      }
      return version;
    }
  }

  /** Returns the key's version if its value is that range of the buffer, or else ABSENT. */
  public long versionIfEqual(
      ThreadRecord thread, long keyFingerprint, Object buffer, long offset, int length) {
    while (true) {
      long record = find(thread, keyFingerprint);
      long version = versionOf(record);
      if (version != Records.RETIRED) {
        boolean equal =
            record != 0 && Workspace.of(thread).isValueOf(record, buffer, offset, length);
        return equal ? version : ABSENT;
      }
    }
  }

  /**
   * Sets the key's value if the condition holds. Returns the new version, or else {@link #ABSENT}.
   *
   * @throws AllocationFailure if there is no memory; nothing has changed then
   */
  public long put(
      ThreadRecord thread,
      long keyFingerprint,
      long condition,
      Object buffer,
      long offset,
      int length) {
    Workspace work = Workspace.of(thread);
    if (work.versions == null) {
      work.versions = newVersions();
    }
    long version = work.versions.take();
    long fresh = 0;
    while (true) {
      long old;
      try {
        long group = index.get(thread, keyFingerprint);
        if (fresh == 0 && condition == ALWAYS) {
          // This does not depend on the old record, so it runs while that comes from memory.
          fresh = newRecord(thread, version, buffer, offset, length);
        }
        old = Groups.find(group, work);
        if (!meets(old, condition)) {
          discard(thread, fresh);
          return ABSENT;
        }
        if (fresh == 0) {
          fresh = newRecord(thread, version, buffer, offset, length);
        }
        if (!index.swap(thread, keyFingerprint, group, old, fresh)) {
          continue;
        }
      } catch (RuntimeException failure) {
        // Errors are not caught. One could strike after the swap, and it is better to leak the
        // record than to retire one that is in the index.
        discard(thread, fresh);
        throw failure;
      }
      discard(thread, old);
      return version;
    }
  }

  /**
   * Atomically adds to a value of 8 little-endian bytes, and returns the sum. An absent key counts
   * as 0. It can fail as {@link #put} does.
   */
  public long add(ThreadRecord thread, long keyFingerprint, long delta) {
    byte[] encoded = Workspace.of(thread).word;
    while (true) {
      long record = find(thread, keyFingerprint);
      long version = versionOf(record);
      if (version != Records.RETIRED) {
        long sum = (record == 0 ? 0 : numberIn(record)) + delta;
        Words.set(encoded, 0, sum);
        if (put(thread, keyFingerprint, version, encoded, 0, Long.BYTES) != ABSENT) {
          return sum;
        }
      }
    }
  }

  private static long numberIn(long record) {
    int length = Records.valueLength(record);
    if (length != Long.BYTES) {
      throw new IllegalArgumentException("a value to add to must have 8 bytes, not " + length);
    }
    return Records.load(record, Records.keyLength(record), Long.BYTES);
  }

  /** Removes the key if it is present and the condition holds, and returns whether it did. */
  public boolean remove(ThreadRecord thread, long keyFingerprint, long condition) {
    while (true) {
      long group = index.get(thread, keyFingerprint);
      long old = Groups.find(group, Workspace.of(thread));
      if (old == 0 || !meets(old, condition)) {
        return false;
      }
      if (index.swap(thread, keyFingerprint, group, old, 0)) {
        records.retire(thread, old);
        return true;
      }
    }
  }

  /**
   * Reclaims and compacts memory for a write that has failed, and returns whether to try the write
   * again. The caller must hold no thread record.
   */
  public boolean makeRoom(AllocationFailure failure) {
    if (failure.shouldGiveUp()) {
      return false;
    }
    long moves = compactor.moves();
    boolean remedied = failure.tryRemedy();
    if (remedied && !failure.shouldCompact()) {
      return true;
    }
    for (int pass = 0; pass < MAX_PASSES; pass++) {
      compactor.compactNow();
      // Another thread's moves count too: they may have left this pass nothing to do.
      long before = moves;
      moves = compactor.moves();
      if (moves == before) {
        return remedied;
      }
      remedied = failure.tryRemedy();
      if (remedied) {
        return true;
      }
    }
    return false;
  }

  Versions newVersions() {
    return new Versions(versions);
  }

  /** Returns an unpublished record of the workspace's key and this value. */
  private long newRecord(
      ThreadRecord thread, long version, Object buffer, long offset, int length) {
    Workspace work = Workspace.of(thread);
    long record = records.allocate(thread, version, work.keyLength(), length);
    boolean filled = false;
    try {
      work.copyIn(work.key(), 0, record, 0, work.keyLength());
      work.copyIn(buffer, offset, record, work.keyLength(), length);
      filled = true;
      return record;
    } finally {
      if (!filled) {
        records.retire(thread, record);
      }
    }
  }

  private void discard(ThreadRecord thread, long record) {
    if (record != 0) {
      records.retire(thread, record);
    }
  }

  /**
   * Whether a record, or 0 for an absent key, meets a condition. A retired record has lost its
   * version, and may only have been moved by a compaction, so it must not fail the condition. It
   * passes, and since it has left the index, the caller's swap fails and the caller looks again.
   */
  private static boolean meets(long record, long condition) {
    if (condition <= ABSENT) {
      return condition == ALWAYS || (condition == PRESENT) == (record != 0);
    }
    long version = versionOf(record);
    return version == condition || version == Records.RETIRED;
  }

  static long versionOf(long record) {
    return record == 0 ? ABSENT : Records.version(record);
  }
}
