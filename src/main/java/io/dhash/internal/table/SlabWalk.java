package io.dhash.internal.table;

import io.dhash.internal.engine.Walk;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Slabs;
import io.dhash.internal.reclaim.Slot;

/**
 * Iterates over the nodes in the order of their slabs. A rebuild leaves every node at its address,
 * so it cannot make a walk miss or repeat one.
 *
 * <p>A node counts if it is in use, alive, and not the subject of an undecided insert. The walk
 * vets 64 cells at a time. The verdicts stand while the epoch does, for no cell can be reused that
 * soon; values are read only as the walk gets to them.
 */
final class SlabWalk implements Walk {
  private static final int CELLS = Slabs.cellsPerSlab(Nodes.BYTES);

  private final Slabs slabs;
  private final Sieve sieve;
  private final Reclaimer reclaimer;
  private final long missing;

  /** Later slabs hold only later entries. Stopping here ends a walk that adds as it goes. */
  private final int slabLimit;

  private int slabIndex;
  private int cell;

  /** Bit {@code i} is for {@code cell + i}, up to the next multiple of 64. */
  private long vetted;

  private long vettedIn;
  private long key;
  private long value;

  /** Tells which nodes in use are no entries yet, or never became any. */
  @FunctionalInterface
  interface Sieve {
    /** Bit {@code i}, of the argument and the result, is for the i-th node from {@code first}. */
    long unlinked(Slot slot, long first, long inUse);
  }

  SlabWalk(Slabs slabs, Sieve sieve, Reclaimer reclaimer, long missing) {
    this.slabs = slabs;
    this.sieve = sieve;
    this.reclaimer = reclaimer;
    this.missing = missing;
    this.slabLimit = slabs.indexLimit();
  }

  @Override
  public Step advance(Slot slot) {
    // Each field is read once and checked, in case threads share the walk.
    int index = slabIndex;
    int at = cell;
    if (index >= slabLimit) {
      return Step.END;
    }
    long epoch = reclaimer.epoch();
    long first = at < CELLS ? slabs.firstCellOf(index) : 0;
    if (first == 0) {
      slabIndex = index + 1;
      cell = 0;
      vetted = 0;
      return Step.SEARCHING;
    }
    int count = Math.min(Long.SIZE - at % Long.SIZE, CELLS - at);
    long start = first + (long) at * Nodes.BYTES;
    long candidates = vetted != 0 && vettedIn == epoch ? vetted : vet(slot, start, count);
    vettedIn = epoch;

    for (int i; (i = Long.numberOfTrailingZeros(candidates)) < count; ) {
      candidates &= candidates - 1;
      long node = start + (long) i * Nodes.BYTES;
      long found = Nodes.value(node);
      if (found != missing) {
        key = Nodes.key(node);
        value = found;
        cell = candidates == 0 ? at + count : at + i + 1;
        vetted = candidates >>> (i + 1);
        return Step.ENTRY;
      }
    }
    cell = at + count;
    vetted = 0;
    return Step.SEARCHING;
  }

  /** Returns a bit for each of these cells that holds a node which is or was linked, or is dead. */
  private long vet(Slot slot, long start, int count) {
    long inUse = 0;
    for (int i = 0; i < count; i++) {
      long link = Memory.loadVolatile(start + (long) i * Nodes.BYTES, Nodes.LINK);
      inUse |= (Links.isInUse(link) ? 1L : 0L) << i;
    }
    return inUse == 0 ? 0 : inUse & ~sieve.unlinked(slot, start, inUse);
  }

  @Override
  public long key() {
    return key;
  }

  @Override
  public long value() {
    return value;
  }
}
