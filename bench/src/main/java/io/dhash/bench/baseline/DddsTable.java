package io.dhash.bench.baseline;

import io.dhash.internal.memory.Memory;

/**
 * Nick Piggin's "dynamic dynamic data structure", as Triplett, McKenney and Walpole describe it. A
 * resize takes a node out of the old array and then puts it into the new one. Meanwhile a lookup
 * searches both, and starts again if it found nothing while a sequence counter moved.
 */
public final class DddsTable extends ChainedTable {
  /** The address of the counter, which is odd while a node is in neither array. */
  private final long sequence = allocate(Memory.CACHE_LINE);

  public DddsTable(Layout layout) {
    super(layout, Node.BYTES);
  }

  @Override
  long get(BaselineContext context, long key) {
    Chains chains = current;
    Chains successor = chains.successor;
    return Node.value(successor == null ? chains.find(key) : findInBoth(chains, successor, key));
  }

  private long findInBoth(Chains old, Chains next, long key) {
    while (true) {
      long before = Memory.loadVolatile(sequence, 0);
      long node = next.find(key);
      if (node == 0) {
        node = old.find(key);
      }
      if (node != 0 || (before % 2 == 0 && Memory.loadVolatile(sequence, 0) == before)) {
        return node;
      }
    }
  }

  @Override
  public void rebuild(long buckets, int movers) {
    Chains successor = announce(layout().resized(buckets), Node.LINK);
    awaitReaders(); // Those that search the old array alone.
    moveAll(current, successor);
  }

  @Override
  void moveBucket(Chains from, long head, Chains to) {
    for (long node; (node = Chains.at(head)) != 0; ) {
      long newHead = to.head(Node.key(node));
      Chains.lock(newHead);
      count();
      from.unlink(head);
      to.push(newHead, node);
      count();
      Chains.unlock(newHead);
    }
  }

  private void count() {
    Memory.storeRelease(sequence, 0, Memory.loadPlain(sequence, 0) + 1);
  }
}
