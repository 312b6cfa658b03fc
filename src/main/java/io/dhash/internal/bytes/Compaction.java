package io.dhash.internal.bytes;

import io.dhash.internal.iteration.Walk;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.concurrent.atomic.AtomicLong;

/**
 * One pass over the index that moves records out of sparse slabs. A move is a write of an equal
 * record with the same version, so no operation can tell. At the end, each slab that was sparse is
 * full or empty, but for one of each class.
 */
final class Compaction {
  /**
   * With {@link #BYTES_PER_STEP}, this keeps a step under a millisecond, at a few cache misses for
   * each entry.
   */
  private static final int ENTRIES_PER_STEP = 256;

  private static final int BYTES_PER_STEP = 1 << 20;

  private final Index index;
  private final RecordAllocator records;
  private final Evacuations plans;
  private final AtomicLong moves;
  private final Walk walk;
  private long movedBytes;

  Compaction(Index index, Evacuations plans, RecordAllocator records, AtomicLong moves) {
    this.index = index;
    this.records = records;
    this.plans = plans;
    this.moves = moves;
    this.walk = index.engine.quickWalk();
  }

  boolean hasMoved() {
    return movedBytes > 0;
  }

  /** Does a bounded share of the pass, and returns false at its end. */
  boolean advance(ThreadRecord thread) {
    long limit = movedBytes + BYTES_PER_STEP;
    for (int i = 0; i < ENTRIES_PER_STEP && movedBytes < limit; i++) {
      Walk.Step step = walk.advance(thread);
      if (step == Walk.Step.END) {
        return false;
      }
      long group = step == Walk.Step.ENTRY ? index.groupOf(walk.value()) : 0;
      // Bundles are too rare to be worth moving.
      if (Groups.isRecord(group) && RecordAllocator.shouldMove(group, plans)) {
        move(thread, walk.key(), group);
      }
    }
    return true;
  }

  /** Replaces a record by a copy, unless there is no memory or another write replaces it first. */
  void move(ThreadRecord thread, long fingerprint, long record) {
    long version = Records.version(record);
    if (version == Records.RETIRED) {
      return;
    }
    long copy;
    try {
      copy = records.copy(thread, record, version, plans);
    } catch (AllocationFailure noMemory) {
      // Skip this record. The cells that earlier moves have freed will serve the next pass.
      return;
    }
    boolean swapped;
    try {
      swapped = index.swap(thread, fingerprint, record, record, copy);
    } catch (RuntimeException fromUsersHash) {
      // A user's hash has thrown. The caller did not ask about this key, so just leave it where it
      // is.
      swapped = false;
    }
    if (swapped) {
      moves.incrementAndGet();
      // The extra byte lets hasMoved see the move of an empty record.
      movedBytes += Records.payloadLength(record) + 1;
      records.retireUnshared(thread, record, copy);
    } else {
      records.retireUnshared(thread, copy, record);
    }
  }
}
