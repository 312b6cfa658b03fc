package io.dhash.internal.table;

import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.memory.Memory;

/**
 * A lookup in one table with the default hash, which gives up at the first flag that it meets.
 *
 * <p>It needs no generations. A node of the key gives the right answer however it was reached: it
 * was in a list during this call, and while it is, the key has no other node that is alive. And a
 * miss counts only if the table's rebuild has not begun, so that no node has moved.
 */
final class ChainShortcut extends Shortcut {
  private final long firstFactor;
  private final long secondFactor;
  private final int shift;
  private final long heads;
  private final long base;
  private final long guard;
  private final long missing;

  ChainShortcut(long seed, int shift, long heads, long base, long guard, long missing) {
    this.firstFactor = FastHash.firstFactor(seed);
    this.secondFactor = FastHash.secondFactor(seed);
    this.shift = shift;
    this.heads = heads;
    this.base = base;
    this.guard = guard;
    this.missing = missing;
  }

  /**
   * A shortcut that always gives up, which saves every lookup a test for having one.
   *
   * @param flaggedHeads the address of two words that have a flag set
   */
  static ChainShortcut closed(long flaggedHeads) {
    return new ChainShortcut(0, Long.SIZE - 1, flaggedHeads, 0, 0, 0);
  }

  boolean isFor(Table table) {
    return guard == table.guard();
  }

  @Override
  public long get(long key) {
    long bucket = FastHash.topBits(key, firstFactor, secondFactor) >>> shift;
    long link = Nodes.link(heads + bucket * Long.BYTES);
    long origin = base;
    while (((int) link & Links.FLAGS) == 0) {
      long node = (origin + link) & Memory.ADDRESS_MASK;
      if (node == origin) {
        return miss();
      }
      long found = Nodes.key(node);
      if (found == key) {
        return Nodes.value(node);
      }
      if (found > key) {
        return miss();
      }
      link = Nodes.link(node);
    }
    return UNSURE;
  }

  private long miss() {
    return Memory.loadVolatile(guard, 0) == 0 ? missing : UNSURE;
  }
}
