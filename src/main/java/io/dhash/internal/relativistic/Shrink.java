package io.dhash.internal.relativistic;

import static io.dhash.internal.relativistic.Chains.FORWARDED;

import io.dhash.internal.chain.Locks;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.reclaim.Reclaimer;

/**
 * A resize to fewer buckets, or to the same number. Each old chain is put in front of the chain of
 * its new bucket, and the new table is published once it has them all. A reader of the old table
 * merely walks on through some nodes of other buckets, so a shrink never waits for readers.
 */
final class Shrink extends Resize {
  private final Chains chains;

  Shrink(
      Chains chains, Tables tables, Reclaimer reclaimer, Table source, Table target, Cause cause) {
    super(tables, reclaimer, source, target, cause);
    this.chains = chains;
    target.shrinking = source;
  }

  @Override
  long work(Lane lane, long quota) {
    long start = lane.next;
    long end = Math.min(lane.end, start + quota);
    while (lane.next < end && tryConcatenate(source.headAt(lane.next))) {
      lane.next++;
    }
    lane.done = lane.next == lane.end;
    return lane.next - start;
  }

  /**
   * Puts one old chain in front of the chain of its new bucket, and forwards the old head. Returns
   * false, with nothing changed, if another thread holds either bucket's lock.
   */
  private boolean tryConcatenate(long head) {
    long link = Locks.spin(head);
    if (link == 0) {
      return Nodes.casLink(head, 0, FORWARDED);
    }
    if (!Locks.tryLock(head, link)) {
      return false;
    }
    long first = chains.node(link);
    long newHead = target.headOf(first);
    boolean locked = Locks.tryLock(newHead, Nodes.link(newHead));
    if (locked) {
      long rest = chains.next(newHead);
      if (rest != 0) {
        chains.setNext(chains.holderOf(first, 0), rest);
      }
      Locks.unlock(newHead, link);
    }
    Locks.unlock(head, locked ? link | FORWARDED : link);
    return locked;
  }
}
