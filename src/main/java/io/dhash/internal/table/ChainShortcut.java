package io.dhash.internal.table;

import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.memory.Memory;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Searches of one table with the default hash, which give up at the first flag that they meet.
 *
 * <p>They need no generations. A node of the key answers a lookup however it was reached: it was in
 * a list during this call, and while it is, the key has no other node that is alive. A miss or a
 * position counts only if the table's rebuild has not begun, so that no node has moved.
 */
final class ChainShortcut extends Shortcut {
  /** From {@link #seek}: the general way must answer. */
  static final long GAVE_UP = -1;

  private final @Nullable Table table;
  private final long firstFactor;
  private final long secondFactor;
  private final int shift;
  private final long heads;
  private final long base;
  private final long guard;
  private final long missing;

  ChainShortcut(Table table, long missing) {
    this(table, table.seed(), table.buckets(), table.head(0), missing);
  }

  private ChainShortcut(@Nullable Table table, long seed, long buckets, long heads, long missing) {
    this.table = table;
    this.firstFactor = FastHash.firstFactor(seed);
    this.secondFactor = FastHash.secondFactor(seed);
    this.shift = Long.SIZE - Long.numberOfTrailingZeros(buckets);
    this.heads = heads;
    this.base = table == null ? 0 : table.base();
    this.guard = table == null ? 0 : table.guard();
    this.missing = missing;
  }

  /**
   * A shortcut that always gives up, which saves every operation a test for having one.
   *
   * @param flaggedHeads the address of two words that have a flag set
   */
  static ChainShortcut closed(long flaggedHeads) {
    return new ChainShortcut(null, 0, 2, flaggedHeads, 0);
  }

  boolean isFor(Table other) {
    return other.equals(table);
  }

  /** The table in which a {@link #seek} has succeeded. */
  Table table() {
    return Objects.requireNonNull(table);
  }

  @Override
  public long get(long key) {
    long link = Nodes.link(head(key));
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

  /** Like {@link Buckets#seek}, but the node may be dead, and it may return {@link #GAVE_UP}. */
  long seek(Visitor visitor, long key) {
    long previous = head(key);
    visitor.head = previous;
    long link = Nodes.link(previous);
    while (((int) link & Links.FLAGS) == 0) {
      long node = (base + link) & Memory.ADDRESS_MASK;
      boolean atEnd = node == base;
      long found = atEnd ? Long.MAX_VALUE : Nodes.key(node);
      if (found >= key) {
        visitor.previous = previous;
        visitor.link = link;
        long match = found == key && !atEnd ? node : 0;
        return isUnmoved() ? match : GAVE_UP;
      }
      previous = node;
      link = Nodes.link(node);
    }
    return GAVE_UP;
  }

  private long head(long key) {
    return heads + (FastHash.topBits(key, firstFactor, secondFactor) >>> shift) * Long.BYTES;
  }

  private long miss() {
    return isUnmoved() ? missing : UNSURE;
  }

  private boolean isUnmoved() {
    return Memory.loadVolatile(guard, 0) == 0;
  }
}
