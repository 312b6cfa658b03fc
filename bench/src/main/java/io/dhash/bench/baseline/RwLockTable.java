package io.dhash.bench.baseline;

import java.util.concurrent.locks.StampedLock;

/** One reader-writer lock over the whole table. Writes and resizes shut the lookups out. */
public final class RwLockTable extends ChainedTable {
  /** The lighter of the JDK's two: a reader counts itself in one word, and nowhere else. */
  private final StampedLock lock = new StampedLock();

  public RwLockTable(Layout layout) {
    super(layout, Node.BYTES);
  }

  @Override
  long get(BaselineContext context, long key) {
    long stamp = lock.readLock();
    try {
      return Node.value(current.find(key));
    } finally {
      lock.unlockRead(stamp);
    }
  }

  @Override
  boolean compareAndSet(BaselineContext context, long key, long expected, long value) {
    long stamp = lock.writeLock();
    try {
      Chains chains = current;
      long head = chains.head(key);
      return change(context, chains, head, chains.seek(head, key), key, expected, value)
          == expected;
    } finally {
      lock.unlockWrite(stamp);
    }
  }

  @Override
  int chainLength(BaselineContext context, long key) {
    long stamp = lock.readLock();
    try {
      return super.chainLength(context, key);
    } finally {
      lock.unlockRead(stamp);
    }
  }

  @Override
  public void rebuild(long buckets, int movers) {
    Chains from = current;
    Chains to = newChains(from.layout.resized(buckets), Node.LINK);
    long bytes = Chains.bytes(from.layout);
    long stamp = lock.writeLock();
    try {
      for (long head = from.heads; head < from.heads + bytes; head += Long.BYTES) {
        moveBucket(from, head, to);
      }
      current = to;
    } finally {
      lock.unlockWrite(stamp);
    }
    free(from.heads, bytes);
  }

  @Override
  void moveBucket(Chains from, long head, Chains to) {
    for (long node; (node = Chains.at(head)) != 0; ) {
      from.unlink(head);
      to.push(to.head(Node.key(node)), node);
    }
  }
}
