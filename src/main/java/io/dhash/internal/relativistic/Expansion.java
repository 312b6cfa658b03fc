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
 * A resize to more buckets. The first pass points each new head at its first node in the old chain,
 * and then the new table is published. Each later pass <em>unzips</em> one run of nodes from the
 * front of each old chain, and follows a grace period: by then, only the readers of the run's own
 * bucket can be in it (R3). The old head is what the paper calls the aux pointer.
 */
final class Expansion extends Resize {
  /** A bucket that is done takes one load from an array, and a chain takes a few cache misses. */
  private static final int SKIPS_PER_CHAIN = 16;

  private final Chains chains;

  private final AtomicInteger lanesZipped = new AtomicInteger();

  /** 0 until the target is published. */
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

  private boolean hasOutlastedReaders(Lane lane) {
    long published = publishedIn;
    return published != 0 && reclaimer.haveCallsEnded(Math.max(published, lane.passEndedIn));
  }

  private void endPass(Lane lane) {
    if (lane.passes++ == 0 && lanesZipped.incrementAndGet() == lanes()) {
      tables.publish(target);
      publishedIn = reclaimer.epoch();
    }
    lane.passEndedIn = reclaimer.epoch();
    lane.done = !lane.unfinished;
    lane.unfinished = false;
    lane.next = lane.first;
  }

  /** Takes what a locked head held, and returns what it is to hold. So does {@link #unzip}. */
  private long zip(long link) {
    for (long node = chains.node(link); node != 0; node = chains.next(node)) {
      long newHead = target.headOf(node);
      if (Nodes.link(newHead) == 0) {
        Memory.storePlain(newHead, 0, chains.linkTo(node));
      }
    }
    return link | ZIPPED;
  }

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
      return link & ~DISTURBED; // A reader of another bucket may be on its way into this run.
    }
    chains.setNext(last, chains.nextInBucket(last, target));
    return chains.linkTo(other) | ZIPPED;
  }
}
