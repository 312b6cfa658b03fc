package io.dhash.bench.baseline;

import io.dhash.internal.hash.Seeds;

/**
 * The scheme of Linux's rhashtable, as the DHASH paper describes it under the name HT-Dyn-Linux. A
 * rebuild always moves the last node of a list, and links it into the new array before it cuts it
 * off. A lookup that is led astray has therefore seen all of its old list, and goes on to the new.
 */
public final class LinuxTable extends ChainedTable {
  public LinuxTable(Layout layout) {
    super(layout, Node.BYTES);
  }

  @Override
  long get(BaselineContext context, long key) {
    Chains chains = current;
    long node = chains.find(key);
    if (node != 0) {
      return Node.value(node);
    }
    Chains successor = chains.successor;
    return successor == null ? MISSING : Node.value(successor.find(key));
  }

  @Override
  public void rebuild(long buckets, int movers) {
    moveAll(current, announce(layout().resized(buckets).reseeded(Seeds.next()), Node.LINK));
  }

  @Override
  void moveBucket(Chains from, long head, Chains to) {
    while (Chains.at(head) != 0) {
      long place = head;
      long last = Chains.at(head);
      for (long next; (next = Chains.at(last + Node.LINK)) != 0; last = next) {
        place = last + Node.LINK;
      }
      long newHead = to.head(Node.key(last));
      // Until the cut, the old list leads into the new one, so nobody may remove from that.
      Chains.lock(newHead);
      to.push(newHead, last);
      Chains.point(place, 0);
      Chains.unlock(newHead);
    }
  }
}
