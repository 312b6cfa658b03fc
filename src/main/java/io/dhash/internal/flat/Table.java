package io.dhash.internal.flat;

import io.dhash.internal.rebuild.FloodDetector;
import io.dhash.internal.rebuild.RebuildableTable;
import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * An array of {@link Slots} with its hash function, probed linearly. At least one slot is always
 * empty (F4).
 */
final class Table extends RebuildableTable {
  final Permits permits;
  private final long address;
  private final long mask;
  private final FloodDetector floods;

  Table(TableShape shape, TableMemory memory, long sequence, FloodDetector floods) {
    super(shape, memory, sequence);
    this.floods = floods;
    this.permits = new Permits(shape.buckets());
    this.address = memory.array();
    this.mask = shape.buckets() - 1;
  }

  /** The size of the array in bytes. */
  long bytes() {
    return buckets() * Slots.BYTES;
  }

  /** The address of a slot. The index wraps around. */
  long slot(long index) {
    return address + (index & mask) * Slots.BYTES;
  }

  /**
   * Returns the address of the key's slot. If it has none, returns the bitwise complement of the
   * address of the empty slot that ended the search, which is negative. It reports the key as a
   * suspect of a flood if the search is improbably long. Wait-free.
   */
  long find(long key, long home) {
    long checkpoint = home + FloodDetector.SUSPICIOUS_LENGTH;
    for (long index = home; ; index++) {
      long slot = slot(index);
      long found = Slots.key(slot);
      if (found == key) {
        return slot;
      }
      if (found == Slots.EMPTY) {
        return ~slot;
      }
      // Computing the limit takes a division, so it is done only at checkpoints. At every slot of a
      // long run, it would cost more than the search.
      if (index == checkpoint) {
        checkpoint = home + permits.longestRun();
        if (checkpoint <= index) {
          floods.suspect(key);
        }
      }
    }
  }

  /** The number of claimed slots from {@code start} to the next empty one. */
  long runFrom(long start) {
    long index = start;
    while (Slots.key(slot(index)) != Slots.EMPTY) {
      index++;
    }
    return index - start;
  }

  /**
   * The rehash of this table if it has reached the stage {@code MOVING}, and otherwise null. Once
   * there is one, it never changes.
   */
  @Nullable Rehash moving() {
    Rehash rehash = (Rehash) rebuild();
    return rehash != null && rehash.isMoving() ? rehash : null;
  }

  /**
   * Gives an absent key a value and counts it. Returns false if the search must start again.
   *
   * @param claimed whether the slot holds the key already. If not, the caller has spent a permit.
   * @param vacant the word that the slot is expected to hold: {@code UNWRITTEN} or {@code REMOVED}
   */
  boolean tryAdd(
      FlatContext context, long key, long slot, boolean claimed, long vacant, long next) {
    context.countInsert();
    boolean added = false;
    try {
      // The count must be visible before admitsKeys reads the stage, just as the CAS in
      // Rehash.begin precedes the reading of the counts. So either this writer sees the table
      // closed, or its key is included in the target's reserve (F4). The CAS that claims a slot is
      // a full fence, so an explicit one is needed only if the slot was claimed before.
      if (claimed) {
        VarHandle.fullFence();
      }
      added =
          (claimed || Slots.claim(slot, key)) && admitsKeys() && Slots.casWord(slot, vacant, next);
      return added;
    } finally {
      if (!added) {
        context.uncountInsert();
      }
    }
  }

  /**
   * Whether a writer that has counted its key and has a claimed slot may write the value (F2). If
   * the table is closed, this first decides whether the rehash moves or is abandoned.
   */
  private boolean admitsKeys() {
    Rehash rehash = (Rehash) rebuild();
    return rehash == null || !rehash.settle();
  }
}
