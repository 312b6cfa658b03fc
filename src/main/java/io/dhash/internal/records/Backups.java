package io.dhash.internal.records;

import io.dhash.internal.layout.Layout.Backup;
import io.dhash.internal.layout.Layout.RecordHeader;
import io.dhash.internal.layout.Layout.RecordState;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.BitUtil;

/**
 * The pool of backups. There is about one for each thread record that has written. None is ever
 * freed, so a late reader can always read one, and a full map can still change its records.
 * Lock-free.
 */
final class Backups {
  private final ChunkedArray pool;
  private final AtomicInteger created = new AtomicInteger();

  /**
   * The top of a Treiber stack of the backups that removals have displaced, or 0. An element is the
   * state that last named a backup, whose record then holds the next element. No state is pushed
   * twice, so there is no ABA problem.
   */
  private final AtomicLong spare = new AtomicLong();

  /** Throws {@link RegionFull} if there is no room for the first few. */
  Backups(Region region, long header, int recordBytes) {
    int bytes =
        Math.max(
            Memory.CACHE_LINE, BitUtil.findNextPositivePowerOfTwo(Backup.RECORD + recordBytes));
    Memory.storePlain(header, RecordHeader.BACKUP_BYTES, bytes);
    pool = new ChunkedArray(region, header + RecordHeader.BACKUP_DIRECTORY, bytes);
    if (!pool.ensure(0, /* withinBudget= */ true)) {
      throw RegionFull.INSTANCE;
    }
  }

  /** The address of the backup that a state names. */
  long of(long state) {
    return pool.address(States.backupIndex(state));
  }

  /** Returns a backup that nobody has, or throws {@link RegionFull}. */
  long take() {
    for (long top; (top = spare.get()) != 0; ) {
      // If another thread has taken this backup, the load gives any bits, and the CAS fails.
      if (spare.compareAndSet(top, Memory.loadPlain(of(top), Backup.RECORD))) {
        return of(top);
      }
    }
    while (true) {
      int index = created.get();
      if (!canCreate(index)) {
        throw RegionFull.INSTANCE;
      }
      if (created.compareAndSet(index, index + 1)) {
        long backup = pool.address(index);
        Memory.storePlain(backup, Backup.VERSION, States.firstVersion(index));
        return backup;
      }
    }
  }

  /** Takes back the backup of a state that the caller has removed from its node. */
  void giveBack(long state) {
    RecordStore.beforeOverwriting();
    long top;
    do {
      top = spare.get();
      Memory.storePlain(of(state), Backup.RECORD, top);
    } while (!spare.compareAndSet(top, state));
  }

  /** Whether {@link #take} would succeed. */
  boolean hasOne() {
    return spare.get() != 0 || canCreate(created.get());
  }

  private boolean canCreate(int index) {
    return index < RecordState.MAX_BACKUPS && pool.ensure(index, /* withinBudget= */ false);
  }
}
