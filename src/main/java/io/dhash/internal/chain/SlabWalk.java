package io.dhash.internal.chain;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.iteration.Walk;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;

/**
 * Iterates over the nodes in the order in which they lie in their slabs. A rebuild leaves every
 * node at its address, so it cannot make this walk miss or repeat a node.
 *
 * <p>A node is reported if it is in use and alive, and its insert has taken effect. The walk checks
 * (<em>vets</em>) up to 64 cells at a time. The result stays valid until the epoch changes, because
 * no cell can be reused sooner. A value is read only when the walk reaches its node. A step takes
 * no lock and writes nothing to the map.
 */
public final class SlabWalk implements Walk {
  private final Slabs slabs;
  private final int cellBytes;
  private final int nodeOffset;
  private final int cells;
  private final Undecided undecided;
  private final Search search;
  private final Reclaimer reclaimer;
  private final long missing;

  /**
   * The number of slab indexes when the walk began. Later slabs hold only entries that were added
   * since, and stopping here ensures that a walk ends even if its caller keeps inserting.
   */
  private final int slabLimit;

  // The position of the walk: a slab, and the next cell in it.
  private int slabIndex;
  private int cell;

  /**
   * The cells that {@link #vet} has passed and the walk has not yet visited. Bit {@code i} stands
   * for {@code cell + i}, up to the next multiple of 64.
   */
  private long vetted;

  /** The epoch in which {@link #vetted} was computed. */
  private long vettedIn;

  private long key;
  private long value;

  /** A lookup in the table, which returns the node of a key, or 0. */
  @FunctionalInterface
  public interface Search {
    long find(ThreadRecord thread, long key);
  }

  /** Tells which nodes may belong to an insert that could still fail. */
  @FunctionalInterface
  public interface Undecided {
    /**
     * Returns the subset of {@code inUse} whose inserts may be undecided. In both bit sets, bit
     * {@code i} stands for the i-th node from {@code firstNode}.
     */
    long among(long firstNode, long inUse);
  }

  /** Creates a walk over slabs in which each node begins {@code nodeOffset} bytes into its cell. */
  public SlabWalk(
      Slabs slabs,
      int nodeOffset,
      Undecided undecided,
      Search search,
      Reclaimer reclaimer,
      long missing) {
    this(slabs, nodeOffset, undecided, search, reclaimer, missing, slabs.indexLimit());
  }

  private SlabWalk(
      Slabs slabs,
      int nodeOffset,
      Undecided undecided,
      Search search,
      Reclaimer reclaimer,
      long missing,
      int slabLimit) {
    this.slabs = slabs;
    this.nodeOffset = nodeOffset;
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
    return new SlabWalk(slabs, nodeOffset, undecided, search, reclaimer, missing, slabLimit);
  }

  @Override
  public Step advance(ThreadRecord thread) {
    // The position is read once and then checked. Threads that share a walk, against its contract,
    // can then get wrong entries but cannot read outside a live slab.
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

  /**
   * Returns a bit for each of these cells whose node is or was linked, or is dead. A node whose
   * insert may be undecided passes only if a lookup finds it.
   */
  private long vet(ThreadRecord thread, long start, int count) {
    long inUse = 0;
    for (int i = 0; i < count; i++) {
      // This pairs with the release store that puts a cell in use, in Dcss.link or
      // TaggedNodes.fill.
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
    return start + (long) index * cellBytes + nodeOffset;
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
