package io.dhash.internal.chain;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.iteration.Walk;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;

/**
 * Iterates over the nodes in the order of their slabs. A rebuild leaves every node at its address,
 * so it cannot make a walk miss or repeat one.
 *
 * <p>A node counts if it is in use, alive, and not the subject of an undecided insert. The walk
 * vets 64 cells at a time. The verdicts stand while the epoch does, for no cell can be reused that
 * soon; values are read only as the walk gets to them.
 */
public final class SlabWalk implements Walk {
  private final Slabs slabs;
  private final int cellBytes;
  private final int cells;
  private final Undecided undecided;
  private final Search search;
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

  /** Returns the node of a key, or 0. */
  @FunctionalInterface
  public interface Search {
    long find(ThreadRecord thread, long key);
  }

  /** Tells which nodes may belong to an insert that could still fail. */
  @FunctionalInterface
  public interface Undecided {
    /** Bit {@code i}, of {@code inUse} and of the result, is for the i-th node from the first. */
    long among(long firstNode, long inUse);
  }

  /** A node is the last 24 bytes of its cell. */
  public SlabWalk(
      Slabs slabs, Undecided undecided, Search search, Reclaimer reclaimer, long missing) {
    this(slabs, undecided, search, reclaimer, missing, slabs.indexLimit());
  }

  private SlabWalk(
      Slabs slabs,
      Undecided undecided,
      Search search,
      Reclaimer reclaimer,
      long missing,
      int slabLimit) {
    this.slabs = slabs;
    this.cellBytes = slabs.cellBytes();
    this.cells = Slabs.cellsPerSlab(cellBytes);
    this.undecided = undecided;
    this.search = search;
    this.reclaimer = reclaimer;
    this.missing = missing;
    this.slabLimit = slabLimit;
  }

  /** Returns a new walk over the same slabs as this one. */
  SlabWalk restarted() {
    return new SlabWalk(slabs, undecided, search, reclaimer, missing, slabLimit);
  }

  @Override
  public Step advance(ThreadRecord thread) {
    // Each field is read once and checked, in case threads share the walk.
    int index = slabIndex;
    int at = cell;
    if (index >= slabLimit) {
      return Step.END;
    }
    long epoch = reclaimer.epoch();
    long first = at < cells ? slabs.firstCellOf(index) : 0;
    if (first == 0) {
      slabIndex = index + 1;
      cell = 0;
      vetted = 0;
      return Step.SEARCHING;
    }
    int count = Math.min(Long.SIZE - at % Long.SIZE, cells - at);
    long start = first + (long) at * cellBytes;
    long candidates = vetted != 0 && vettedIn == epoch ? vetted : vet(thread, start, count);
    vettedIn = epoch;

    for (int i; (i = Long.numberOfTrailingZeros(candidates)) < count; ) {
      candidates &= candidates - 1;
      long node = node(start, i);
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
  private long vet(ThreadRecord thread, long start, int count) {
    long inUse = 0;
    for (int i = 0; i < count; i++) {
      long word = Memory.loadVolatile(start + (long) i * cellBytes, 0);
      inUse |= (Nodes.isInUse(word) ? 1L : 0L) << i;
    }
    long doubtful = inUse == 0 ? 0 : undecided.among(node(start, 0), inUse);
    for (; doubtful != 0; doubtful &= doubtful - 1) {
      long node = node(start, Long.numberOfTrailingZeros(doubtful));
      if (search.find(thread, Nodes.key(node)) != node) {
        inUse &= ~Long.lowestOneBit(doubtful);
      }
    }
    return inUse;
  }

  private long node(long start, int index) {
    return start + (index + 1L) * cellBytes - Nodes.BYTES;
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
