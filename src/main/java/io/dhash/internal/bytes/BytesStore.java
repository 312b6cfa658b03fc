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
 * The operations of a map of bytes. Each is lock-free.
 *
 * <p>The caller holds a slot, gives it a key with {@link #setKey}, and then operates on that key.
 * It has checked all ranges. {@link Workspace} says what a buffer is.
 */
public final class BytesStore {
  /** The version of an absent key. As a condition, a version must match. */
  public static final long ABSENT = 0;

  /** A condition that any version meets, but {@link #ABSENT}. */
  public static final long PRESENT = -1;

  /** A condition that always holds. */
  public static final long ALWAYS = -2;

  /**
   * Other threads can take the cells that a compaction has counted on. The next has few to move.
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

  /** Receives a record in place. It may use it, through {@link Records}, until it returns. */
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

  /** The fast path for whoever holds this slot. */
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

  /** Turns a walk over the index into one over entries. Without values, it shows each as empty. */
  public EntryWalk entries(Walk fingerprints, boolean withValues) {
    return new EntryWalk(index, fingerprints, withValues);
  }

  public long fingerprintOf(byte[] key) {
    return fingerprint.of(key, key.length);
  }

  /** Returns an empty account of what entries would take in a map with this one's settings. */
  public Footprint newFootprint() {
    return new Footprint(index.engine);
  }

  /** Copies the key of the next operations, and returns its fingerprint. */
  public long setKey(ThreadRecord thread, Object buffer, long offset, int length) {
    Workspace work = Workspace.of(thread);
    work.setKey(buffer, offset, length);
    return fingerprint.of(work.key(), length);
  }

  /** Returns the key's record, which stays readable while the slot is held, or 0. */
  public long find(ThreadRecord thread, long print) {
    Workspace work = Workspace.of(thread);
    long group = index.get(thread, print);
    if (Groups.isRecord(group)) {
      work.sink = Records.touchAhead(group);
    }
    return Groups.find(group, work);
  }

  /** The slot's array for the fingerprints of one batch of lookups. */
  public static long[] batch(ThreadRecord thread) {
    return Workspace.of(thread).batch();
  }

  /** Replaces the first fingerprints of {@link #batch} by their groups, and fetches those. */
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

  /** The size of a whole buffer, as far as an {@code int} goes. */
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

  /** Returns the key's version, after showing that version to {@code reader} if there is one. */
  public long read(ThreadRecord thread, long print, @Nullable RecordReader reader) {
    while (true) {
      long record = find(thread, print);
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
      ThreadRecord thread, long print, Object buffer, long offset, int length) {
    while (true) {
      long record = find(thread, print);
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
      ThreadRecord thread, long print, long condition, Object buffer, long offset, int length) {
    Workspace work = Workspace.of(thread);
    if (work.versions == null) {
      work.versions = newVersions();
    }
    long version = work.versions.take();
    long fresh = 0;
    while (true) {
      long old;
      try {
        long group = index.get(thread, print);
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
        if (!index.swap(thread, print, group, old, fresh)) {
          continue;
        }
      } catch (RuntimeException failure) {
        // An Error could have struck after the swap. Then a leak is the lesser evil.
        discard(thread, fresh);
        throw failure;
      }
      discard(thread, old);
      return version;
    }
  }

  /** Adds to a value of 8 little-endian bytes, as {@link #put} would set it. Returns the sum. */
  public long add(ThreadRecord thread, long print, long delta) {
    byte[] encoded = Workspace.of(thread).word;
    while (true) {
      long record = find(thread, print);
      long version = versionOf(record);
      if (version != Records.RETIRED) {
        long sum = (record == 0 ? 0 : numberIn(record)) + delta;
        Words.set(encoded, 0, sum);
        if (put(thread, print, version, encoded, 0, Long.BYTES) != ABSENT) {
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
  public boolean remove(ThreadRecord thread, long print, long condition) {
    while (true) {
      long group = index.get(thread, print);
      long old = Groups.find(group, Workspace.of(thread));
      if (old == 0 || !meets(old, condition)) {
        return false;
      }
      if (index.swap(thread, print, group, old, 0)) {
        records.retire(thread, old);
        return true;
      }
    }
  }

  /** Reclaims and compacts, and returns whether to try the write again. Call it between slots. */
  public boolean makeRoom(AllocationFailure shortage) {
    if (shortage.isHopeless()) {
      return false;
    }
    long moves = compactor.moves();
    boolean remedied = shortage.tryRemedy();
    if (remedied && !shortage.callsForCompaction()) {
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
      remedied = shortage.tryRemedy();
      if (remedied) {
        return true;
      }
    }
    return false;
  }

  Versions newVersions() {
    return new Versions(versions);
  }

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
   * A retired record may have been moved with its version, so it is not known to fail. It passes,
   * and since it has left the index, the swap fails and the caller looks again.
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
