package io.dhash.bench.baseline;

/** The table that Martin and Davis compare with: every operation locks its bucket, lookups too. */
public final class BucketLockTable extends ChainedTable {
  public BucketLockTable(Layout layout) {
    super(layout, Node.BYTES);
  }

  @Override
  long get(BaselineContext context, long key) {
    return exchange(context, current, key, MISSING, MISSING);
  }

  @Override
  public void rebuild(long buckets, int movers) {
    moveAll(current, announce(layout().resized(buckets), Node.LINK));
  }

  @Override
  void moveBucket(Chains from, long head, Chains to) {
    for (long node; (node = Chains.at(head)) != 0; ) {
      long newHead = to.head(Node.key(node));
      from.unlink(head);
      Chains.lock(newHead);
      to.push(newHead, node);
      Chains.unlock(newHead);
    }
  }
}
