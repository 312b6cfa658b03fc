package io.dhash.internal.dhash;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.layout.Layout.Descriptor;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Double-compare single-swap (DCSS): links a node, provided that no rebuild has reached its lane.
 * This is the primitive behind {@code list_insert_dcss} in the paper's Algorithm 6.
 *
 * <p>The inserting thread, the <em>owner</em>, swaps a reference to its descriptor into the
 * predecessor's link and reads the lane's guard. It then replaces the reference with the new link
 * if the guard was 0, or else with the old link. The insert takes effect at that second swap. Any
 * writer that meets the reference helps by making the second swap itself. A helper first records
 * the outcome in the descriptor, so that an owner whose own swap fails can learn it. A lookup does
 * not help, and just reads the old link from the descriptor.
 *
 * <p>Each thread record reuses one descriptor. A reference holds the descriptor's index and a
 * sequence number, so the same reference does not appear twice. What a thread has read from a
 * descriptor is therefore valid if the link still holds the reference afterwards. Every method is
 * lock-free.
 */
final class Dcss {
  // The words of a descriptor. STATE holds its latest reference, with the outcome in the two lowest
  // bits, where a link has its LOGIC_RM and IN_HAZARD flags.
  private static final int STATE = Descriptor.STATE;
  private static final int OLD_LINK = Descriptor.OLD_LINK;
  private static final int NEW_LINK = Descriptor.NEW_LINK;
  private static final int GUARD = Descriptor.GUARD;

  private static final long SUCCEEDED = 1;
  private static final long FAILED = 2;
  private static final long OUTCOME = SUCCEEDED | FAILED;

  // A reference is, from the top bit down: a clear HAS_NEXT bit, a 40-bit sequence number, a 20-bit
  // descriptor index, and the three flags of a link, of which only DESCRIPTOR is set.
  private static final int INDEX_SHIFT = Descriptor.INDEX_SHIFT;
  private static final int MAX_DESCRIPTORS = Descriptor.MAX_COUNT;
  private static final long SEQUENCE_STEP = (long) MAX_DESCRIPTORS << INDEX_SHIFT;
  private static final long REFERENCE = ~(Links.HAS_NEXT | OUTCOME);

  private final long base;
  private final ChunkedArray pool;

  /** How many descriptors have been handed out. They are never given back. */
  private final AtomicInteger claimed = new AtomicInteger();

  Dcss(Region region, long directory) {
    base = region.base();
    pool = new ChunkedArray(region, directory, Descriptor.BYTES);
    if (!pool.ensure(0, /* withinBudget= */ true)) {
      throw RegionFull.INSTANCE;
    }
  }

  /** Gives the context a descriptor if it has none, or throws {@code RegionFull}. */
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

  /** Whether there is memory for one more descriptor. */
  boolean canEquipAnother() {
    return canProvide(claimed.get());
  }

  private boolean canProvide(int index) {
    return index < MAX_DESCRIPTORS && pool.ensure(index, /* withinBudget= */ false);
  }

  /**
   * Links a filled node behind {@code holder}, which is a head or a node. Returns false if the
   * holder's link is no longer {@code oldLink} or the guard is set. The node is then left dead, and
   * the caller must retire it instead of reusing it at once, because an iteration may be reading
   * it.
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
    // The context gives up its descriptor for the length of this call. If a stack overflow ends the
    // call midway, the descriptor is never reused, and helpers can still finish the insert.
    context.descriptor = 0;

    long reference = (Memory.loadPlain(descriptor, STATE) + SEQUENCE_STEP) & REFERENCE;
    // These release stores pair with the volatile loads in help and visibleLink. A thread that
    // reads this insert's words then also sees that the previous reference has left its link.
    Memory.storeRelease(descriptor, STATE, reference);
    Memory.storeRelease(descriptor, OLD_LINK, oldLink);
    Memory.storeRelease(descriptor, NEW_LINK, newLink);
    Memory.storeRelease(descriptor, GUARD, guard);
    // This store puts the node in use, and pairs with the load in SlabWalk.vet. It follows the
    // store of NEW_LINK, so a walk that sees the node in use also finds it in mayBeUndecided.
    Memory.storeRelease(node, Nodes.LINK, oldLink | generation);

    boolean linked = false;
    if (Nodes.casLink(holder, oldLink, reference)) {
      // The CAS above precedes this load, just as the CAS in Table.beginLane precedes a mover's
      // loads of links. So either this thread sees the guard, or the mover sees the reference.
      linked = Memory.loadVolatile(guard, 0) == 0;
      if (!Nodes.casLink(holder, reference, linked ? newLink : oldLink)) {
        linked = (Memory.loadVolatile(descriptor, STATE) & OUTCOME) == SUCCEEDED;
      }
    }
    if (!linked) {
      // This pairs with the load of the value in SlabWalk.advance. It precedes the next store of
      // NEW_LINK, so a walk finds the node either named by the descriptor or dead.
      Memory.storeRelease(node, Nodes.VALUE, missing);
    }
    context.descriptor = descriptor;
    return linked;
  }

  /** Reads a link for a writer. If an insert is under way there, it first helps to finish that. */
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

  /** Finishes another thread's insert. Helpers agree on one outcome through the CAS on STATE. */
  private void help(long holder, long reference) {
    long descriptor = descriptorOf(reference);
    long oldLink = Memory.loadVolatile(descriptor, OLD_LINK);
    long newLink = Memory.loadVolatile(descriptor, NEW_LINK);
    long guard = Memory.loadVolatile(descriptor, GUARD);
    if (Nodes.link(holder) == reference) {
      long outcome = Memory.loadVolatile(guard, 0) == 0 ? SUCCEEDED : FAILED;
      Memory.casVolatile(descriptor, STATE, reference, reference | outcome);
      // A benign race: if the descriptor has been reused, this reads another insert's outcome. But
      // then the reference has left the link, and the CAS below fails.
      boolean succeeded = (Memory.loadVolatile(descriptor, STATE) & OUTCOME) == SUCCEEDED;
      Nodes.casLink(holder, reference, succeeded ? newLink : oldLink);
    }
  }

  /**
   * Reads a link for a lookup, ignoring any insert that is still under way there. Writes nothing.
   */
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

  /**
   * Returns the node of a descriptor's latest insert. If a node is in use and no descriptor names
   * it, its insert has been decided.
   */
  long mayBeUndecided(int index) {
    return base + (Memory.loadVolatile(pool.address(index), NEW_LINK) & Links.OFFSET);
  }

  private long descriptorOf(long reference) {
    return pool.address((int) (reference >>> INDEX_SHIFT) & (MAX_DESCRIPTORS - 1));
  }
}
