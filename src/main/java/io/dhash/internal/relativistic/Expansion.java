package io.dhash.internal.relativistic;

import static io.dhash.internal.relativistic.Chains.DISTURBED;
import static io.dhash.internal.relativistic.Chains.FORWARDED;
import static io.dhash.internal.relativistic.Chains.ZIPPED;

import io.dhash.internal.chain.Locks;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.reclaim.Reclaimer;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A resize to more buckets. The first pass <em>zips</em>: it points each new head at the first node
 * of its bucket in the old chain. The new table is then published. Each later pass <em>unzips</em>
 * one run of nodes of the same new bucket from the front of each old chain. It starts only after a
 * grace period, when only readers of that bucket can still be in the run (R3). So an expansion
 * takes about as many grace periods as its longest chain has nodes.
 *
 * <p>The old head points to the part of its chain that is still zipped, and so serves as the
 * paper's auxiliary pointer.
 */
final class Expansion extends Resize {
  /**
   * How many finished buckets count as much work as one chain. A finished bucket takes one load
   * from an array, while a chain takes a few cache misses.
   */
  private static final int SKIPS_PER_CHAIN = 16;

  private final Chains chains;

  /**
   * The lanes whose first pass has ended. The thread that ends the last one publishes the target.
   */
  private final AtomicInteger lanesZipped = new AtomicInteger();

  /** The epoch just after the target was published, or 0 until then. */
  private volatile long publishedIn;

  Expansion(
      Chains chains, Tables tables, Reclaimer reclaimer, Table source, Table target, Cause cause) {
    super(tables, reclaimer, source, target, cause);
    this.chains = chains;
  }

  @Override
  long work(Lane lane, long quota) {
    if (lane.passes > 0 && !hasOutlastedReaders(lane)) {
      return 0;
    }
    long effort = 0;
    for (; lane.next < lane.end && effort < quota * SKIPS_PER_CHAIN; lane.next++) {
      long head = source.headAt(lane.next);
      long link = Locks.spin(head);
      if ((link & FORWARDED) != 0) {
        effort++;
      } else if (Locks.tryLock(head, link)) {
        long after = lane.passes == 0 ? zip(link) : unzip(link);
        Locks.unlock(head, after);
        lane.unfinished |= (after & FORWARDED) == 0;
        effort += SKIPS_PER_CHAIN;
      } else {
        break;
      }
    }
    if (lane.next == lane.end) {
      endPass(lane);
    }
    return Math.ceilDiv(effort, SKIPS_PER_CHAIN);
  }

  /**
   * Whether a grace period has passed since the target was published and the lane's last pass
   * ended.
   */
  private boolean hasOutlastedReaders(Lane lane) {
    long published = publishedIn;
    return published != 0 && reclaimer.haveCallsEnded(Math.max(published, lane.passEndedIn));
  }

  private void endPass(Lane lane) {
    if (lane.passes++ == 0 && lanesZipped.incrementAndGet() == lanes()) {
      // The volatile store that publishes the table precedes the load of the epoch. So a reader
      // that announces a later epoch searches the new table.
      tables.publish(target);
      publishedIn = reclaimer.epoch();
    }
    lane.passEndedIn = reclaimer.epoch();
    lane.done = !lane.unfinished;
    lane.unfinished = false;
    lane.next = lane.first;
  }

  /**
   * Points the target's heads into one old chain. It takes the link that the locked old head held,
   * and returns the link that it is to hold. The stores can be plain, since unlocking the old head
   * publishes them to writers, and publishing the target does so to readers.
   */
  private long zip(long link) {
    for (long node = chains.node(link); node != 0; node = chains.next(node)) {
      long newHead = target.headOf(node);
      if (Nodes.link(newHead) == 0) {
        Memory.storePlain(newHead, 0, chains.linkTo(node));
      }
    }
    return link | ZIPPED;
  }

  /**
   * Cuts the first run of nodes off the zipped part of an old chain, by linking its last node to
   * the next node of its own bucket. The argument and the result are as for {@link #zip}.
   */
  private long unzip(long link) {
    long last = chains.node(link);
    long other = last;
    long owner = last == 0 ? 0 : target.headOf(last);
    while (other != 0 && target.headOf(other) == owner) {
      last = other;
      other = chains.next(other);
    }
    if (other == 0) {
      return FORWARDED;
    }
    if ((link & DISTURBED) != 0) {
      // A reader of another bucket may be standing on the removed node, and about to enter this
      // run. Leave the cut to the next pass.
      return link & ~DISTURBED;
    }
    chains.setNext(last, chains.nextInBucket(last, target));
    return chains.linkTo(other) | ZIPPED;
  }
}
