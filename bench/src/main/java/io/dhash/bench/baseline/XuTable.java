package io.dhash.bench.baseline;

import io.dhash.internal.hash.Seeds;

/**
 * Herbert Xu's table, which the DHASH paper calls HT-Dyn-Classic. A node has two links. A rebuild
 * threads the new lists through the one that is not in use, so a lookup searches one array and
 * notices nothing. A write to a bucket that has been copied is made in both.
 */
public final class XuTable extends ChainedTable {
  public XuTable(Layout layout) {
    super(layout, Node.WIDE_BYTES);
  }

  @Override
  long get(BaselineContext context, long key) {
    return Node.value(current.find(key));
  }

  @Override
  boolean compareAndSet(BaselineContext context, long key, long expected, long value) {
    Chains chains = current;
    long head = chains.head(key);
    Chains.lock(head);
    try {
      Chains successor = chains.successor;
      long found =
          successor != null && Chains.isCopied(head)
              ? changeBoth(context, chains, successor, key, expected, value)
              : change(context, chains, head, chains.seek(head, key), key, expected, value);
      return found == expected;
    } finally {
      Chains.unlock(head);
    }
  }

  /** The new array decides, and changes first: it may become current at any moment. */
  private long changeBoth(
      BaselineContext context, Chains old, Chains next, long key, long expected, long value) {
    long head = next.head(key);
    Chains.lock(head);
    try {
      long found = change(context, next, head, next.seek(head, key), key, expected, value);
      if (found == expected && (found == MISSING) != (value == MISSING)) {
        long oldHead = old.head(key);
        if (found == MISSING) {
          old.push(oldHead, Chains.at(head));
        } else {
          unlinkIfPresent(old, old.seek(oldHead, key));
        }
      }
      return found;
    } finally {
      Chains.unlock(head);
    }
  }

  /** A key that was added after the new array became current is not in the old one. */
  private static void unlinkIfPresent(Chains old, long place) {
    if (Chains.at(place) != 0) {
      old.unlink(place);
    }
  }

  @Override
  public void rebuild(long buckets, int movers) {
    Chains old = current;
    int spareLink = old.link == Node.LINK ? Node.FOURTH_WORD : Node.LINK;
    moveAll(old, announce(old.layout.resized(buckets).reseeded(Seeds.next()), spareLink));
  }

  @Override
  void moveBucket(Chains from, long head, Chains to) {
    for (long node = Chains.at(head); node != 0; node = Chains.at(node + from.link)) {
      long newHead = to.head(Node.key(node));
      Chains.lock(newHead);
      to.push(newHead, node);
      Chains.unlock(newHead);
    }
    Chains.setCopied(head);
  }
}
