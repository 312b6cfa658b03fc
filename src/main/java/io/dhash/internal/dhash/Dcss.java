package io.dhash.internal.dhash;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.layout.Layout.Descriptor;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Double-compare single-swap: links a node, provided that no rebuild has reached its lane.
 *
 * <p>The owner swaps a reference to its descriptor into the link, reads the lane's guard, and swaps
 * in the new link or the old one. The insert takes effect at that last swap. Any writer that meets
 * the reference finishes the job; it first records the outcome in the descriptor, so that an owner
 * whose own swap fails can learn it. A lookup just reads the old link from the descriptor.
 *
 * <p>Each slot reuses one descriptor. A reference holds the descriptor's index and a sequence
 * number, so it never appears twice, and what was read from a descriptor is valid if the link still
 * holds the reference afterwards. Lock-free.
 */
final class Dcss {
  // A descriptor. Its state is its latest reference, with the outcome in place of the flags.
  private static final int STATE = Descriptor.STATE;
  private static final int OLD_LINK = Descriptor.OLD_LINK;
  private static final int NEW_LINK = Descriptor.NEW_LINK;
  private static final int GUARD = Descriptor.GUARD;

  private static final long SUCCEEDED = 1;
  private static final long FAILED = 2;
  private static final long OUTCOME = SUCCEEDED | FAILED;

  // A reference: no HAS_NEXT, 40 bits of sequence, 20 of index, and the flags.
  private static final int INDEX_SHIFT = Descriptor.INDEX_SHIFT;
  private static final int MAX_DESCRIPTORS = Descriptor.MAX_COUNT;
  private static final long SEQUENCE_STEP = (long) MAX_DESCRIPTORS << INDEX_SHIFT;
  private static final long REFERENCE = ~(Links.HAS_NEXT | OUTCOME);

  private final long base;
  private final ChunkedArray pool;
  private final AtomicInteger claimed = new AtomicInteger();

  Dcss(Region region, long directory) {
    base = region.base();
    pool = new ChunkedArray(region, directory, Descriptor.BYTES);
    if (!pool.ensure(0, /* withinBudget= */ true)) {
      throw RegionFull.INSTANCE;
    }
  }

  /** Makes sure that the slot has a descriptor, or throws {@code RegionFull}. */
  void equip(DhashContext context) {
    if (context.descriptor == 0) {
      context.descriptor = claim();
    }
  }

  private long claim() {
    while (true) {
      int index = claimed.get();
      if (!canProvide(index)) {
        throw RegionFull.INSTANCE;
      }
      if (claimed.compareAndSet(index, index + 1)) {
        long descriptor = pool.address(index);
        Memory.storeRelease(descriptor, STATE, (long) index << INDEX_SHIFT | Links.DESCRIPTOR);
        return descriptor;
      }
    }
  }

  boolean canEquipAnother() {
    return canProvide(claimed.get());
  }

  private boolean canProvide(int index) {
    return index < MAX_DESCRIPTORS && pool.ensure(index, /* withinBudget= */ false);
  }

  /**
   * Links a filled node behind {@code holder}, unless its link is no longer {@code oldLink} or the
   * guard is set. If this fails, the node is left dead, and needs retiring: a walk may be looking
   * at it.
   */
  static boolean link(
      DhashContext context,
      long holder,
      long oldLink,
      long newLink,
      long node,
      long generation,
      long guard,
      long missing) {
    long descriptor = context.descriptor;
    // If a stack overflow ends this call midway, the descriptor stays as it is for the helpers.
    context.descriptor = 0;

    long reference = (Memory.loadPlain(descriptor, STATE) + SEQUENCE_STEP) & REFERENCE;
    Memory.storeRelease(descriptor, STATE, reference);
    Memory.storeRelease(descriptor, OLD_LINK, oldLink);
    Memory.storeRelease(descriptor, NEW_LINK, newLink);
    Memory.storeRelease(descriptor, GUARD, guard);
    // After NEW_LINK: a walk that sees the node in use must find it in mayBeUndecided.
    Memory.storeRelease(node, Nodes.LINK, oldLink | generation);

    boolean linked = false;
    if (Nodes.casLink(holder, oldLink, reference)) {
      // That CAS comes before this load, as the CAS on the guard comes before a mover's loads.
      // Either this sees the rebuild, or the mover sees the reference.
      linked = Memory.loadVolatile(guard, 0) == 0;
      if (!Nodes.casLink(holder, reference, linked ? newLink : oldLink)) {
        linked = (Memory.loadVolatile(descriptor, STATE) & OUTCOME) == SUCCEEDED;
      }
    }
    if (!linked) {
      Memory.storeRelease(node, Nodes.VALUE, missing);
    }
    context.descriptor = descriptor;
    return linked;
  }

  /** Reads a link for a writer, deciding any insert that is under way there. */
  long settledLink(long holder) {
    long link = Nodes.link(holder);
    return Links.isDescriptor(link) ? settle(holder, link) : link;
  }

  private long settle(long holder, long link) {
    do {
      help(holder, link);
      link = Nodes.link(holder);
    } while (Links.isDescriptor(link));
    return link;
  }

  private void help(long holder, long reference) {
    long descriptor = descriptorOf(reference);
    long oldLink = Memory.loadVolatile(descriptor, OLD_LINK);
    long newLink = Memory.loadVolatile(descriptor, NEW_LINK);
    long guard = Memory.loadVolatile(descriptor, GUARD);
    if (Nodes.link(holder) == reference) {
      long outcome = Memory.loadVolatile(guard, 0) == 0 ? SUCCEEDED : FAILED;
      Memory.casVolatile(descriptor, STATE, reference, reference | outcome);
      // If the descriptor has been reused, this reads another insert's outcome, and the CAS fails.
      boolean succeeded = (Memory.loadVolatile(descriptor, STATE) & OUTCOME) == SUCCEEDED;
      Nodes.casLink(holder, reference, succeeded ? newLink : oldLink);
    }
  }

  /** Reads a link for a lookup, as it is without any insert that is under way. Writes nothing. */
  long visibleLink(long holder) {
    long link = Nodes.link(holder);
    while (Links.isDescriptor(link)) {
      long oldLink = Memory.loadVolatile(descriptorOf(link), OLD_LINK);
      long again = Nodes.link(holder);
      link = again == link ? oldLink : again;
    }
    return link;
  }

  /** The number of descriptors that {@link #mayBeUndecided} can be asked about. */
  int descriptors() {
    return claimed.get();
  }

  /** The node of a descriptor's latest insert. A node in use that none names has been decided. */
  long mayBeUndecided(int index) {
    return base + (Memory.loadVolatile(pool.address(index), NEW_LINK) & Links.OFFSET);
  }

  private long descriptorOf(long reference) {
    return pool.address((int) (reference >>> INDEX_SHIFT) & (MAX_DESCRIPTORS - 1));
  }
}
