package io.dhash.bench.baseline;

import io.dhash.internal.memory.Memory;

/**
 * A baseline of {@link Chains} whose writers lock their bucket. During a rebuild they lock it in
 * both arrays, the old one first, and so does the mover.
 *
 * <p>The designs differ in how they move a bucket, and in what that asks of a lookup.
 */
abstract class ChainedTable extends Baseline {
  volatile Chains current;

  ChainedTable(Layout layout, int nodeBytes) {
    super(nodeBytes);
    current = newChains(layout, Node.LINK);
  }

  /** Brings the nodes of a bucket, whose lock the caller holds, into the new array. */
  abstract void moveBucket(Chains from, long head, Chains to);

  @Override
  public final Layout layout() {
    return current.layout;
  }

  @Override
  int chainLength(BaselineContext context, long key) {
    return current.length(key);
  }

  @Override
  boolean compareAndSet(BaselineContext context, long key, long expected, long value) {
    return exchange(context, current, key, expected, value) == expected;
  }

  /** Locks the key's bucket in each array that may hold it, and does a {@link #change}. */
  final long exchange(BaselineContext context, Chains chains, long key, long expected, long value) {
    long head = chains.head(key);
    Chains.lock(head);
    try {
      long place = chains.seek(head, key);
      // If there is none yet, the mover has this bucket still to come.
      Chains successor = chains.successor;
      return successor == null || Chains.at(place) != 0
          ? change(context, chains, head, place, key, expected, value)
          : exchange(context, successor, key, expected, value);
    } finally {
      Chains.unlock(head);
    }
  }

  /**
   * Sets the value of a key if it is as expected, and returns the one that it found.
   *
   * @param place as {@link Chains#seek} gave it, in a list that the caller alone may change
   */
  final long change(
      BaselineContext context,
      Chains chains,
      long head,
      long place,
      long key,
      long expected,
      long value) {
    long node = Chains.at(place);
    long found = Node.value(node);
    if (found != expected || found == value) {
      return found;
    }
    if (node == 0) {
      chains.push(head, newNode(context, key, value));
    } else if (value == MISSING) {
      chains.unlink(place);
      retire(context, node);
    } else {
      Memory.storeRelease(node, Node.VALUE, value);
    }
    return found;
  }

  final Chains newChains(Layout layout, int link) {
    return new Chains(layout, allocate(Chains.bytes(layout)), link);
  }

  /** Moves every bucket to the successor, makes that current, and frees the old array. */
  final void moveAll(Chains from, Chains to) {
    long bytes = Chains.bytes(from.layout);
    for (long head = from.heads; head < from.heads + bytes; head += Long.BYTES) {
      Chains.lock(head);
      moveBucket(from, head, to);
      Chains.unlock(head);
    }
    current = to;
    awaitReaders();
    free(from.heads, bytes);
  }

  /** Allocates the array that follows the current one, and tells the writers of it. */
  final Chains announce(Layout layout, int link) {
    Chains successor = newChains(layout, link);
    current.successor = successor;
    return successor;
  }
}
