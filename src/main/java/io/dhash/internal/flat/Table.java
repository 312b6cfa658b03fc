package io.dhash.internal.flat;

import io.dhash.internal.rebuild.FloodDetector;
import io.dhash.internal.rebuild.RebuildableTable;
import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** An array of {@link Slots} under one hash, probed linearly. One is always empty (F4). */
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

  /** The size of the array. */
  long bytes() {
    return buckets() * Slots.BYTES;
  }

  /** The address of a slot. The index wraps around. */
  long slot(long index) {
    return address + (index & mask) * Slots.BYTES;
  }

  /** Returns the key's slot, or else the complement of the empty slot that ended the search. */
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
      // The limit takes a division, which at every slot of a flood would cost more than the search.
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

  /** The rehash of this table, if slots may have moved. Once there is one, it stays. */
  @Nullable Rehash moving() {
    Rehash rehash = (Rehash) rebuild();
    return rehash != null && rehash.isMoving() ? rehash : null;
  }

  /**
   * Gives an absent key a value and counts it. Returns false if the search must begin again.
   *
   * @param claimed whether the slot has the key. If not, the caller has spent a permit.
   */
  boolean tryAdd(
      FlatContext context, long key, long slot, boolean claimed, long vacant, long next) {
    context.countInsert();
    boolean added = false;
    try {
      // The count must show before admitsKeys reads the stage, as the CAS that closes the table
      // comes before the count is read. Then either this writer sees the table closed, or its key
      // is reckoned with. The CAS that claims a slot is such a fence.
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

  /** Whether a writer may add a key that it has counted, and whose slot is claimed (F2). */
  private boolean admitsKeys() {
    Rehash rehash = (Rehash) rebuild();
    return rehash == null || !rehash.settle();
  }
}
