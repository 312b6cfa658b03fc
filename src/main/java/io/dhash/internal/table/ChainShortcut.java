package io.dhash.internal.table;

import static io.dhash.internal.table.Links.FLAGS;

import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.Slabs;
import io.dhash.internal.reclaim.Slot;

/**
 * {@link MichaelList}'s operations on one table with the default hash, which give up at the first
 * flag or failed CAS. Each has its own loop, by hand: that is worth 12% in the orders benchmark.
 *
 * <p>The searches need no generations. A node of the key is the right one however it was reached:
 * it was in a list during this call, and while it is, the key has no other node that is alive. A
 * miss counts only if the table's rebuild has not begun, so that no node has moved.
 */
final class ChainShortcut extends Shortcut {
  private final DynamicTable tables;
  private final Slabs slabs;
  private final long seed;

  /** Constants, but an instruction can take a field as its operand, and not a 64-bit constant. */
  private final long firstFactor;

  private final long secondFactor;
  private final int shift;
  private final long heads;
  private final long base;
  private final long guard;
  private final long generation;
  private final long missing;

  /**
   * With {@code closedHeads} other than 0, this always gives up, which saves every operation a test
   * for having a shortcut. It is the address of two words that have a flag set.
   */
  ChainShortcut(DynamicTable tables, Slabs slabs, Table table, long missing, long closedHeads) {
    boolean open = closedHeads == 0;
    this.tables = tables;
    this.slabs = slabs;
    this.seed = table.seed();
    this.firstFactor = FastHash.ROOT_THREE;
    this.secondFactor = FastHash.GOLDEN_RATIO;
    this.shift = Long.SIZE - (open ? Long.numberOfTrailingZeros(table.buckets()) : 1);
    this.heads = open ? table.head(0) : closedHeads;
    this.base = table.base();
    this.guard = open ? table.guard() : 0;
    this.generation = table.generation();
    this.missing = missing;
  }

  boolean isFor(Table table) {
    return guard == table.guard();
  }

  @Override
  public long get(long key) {
    long origin = base;
    for (long link = Nodes.link(head(key)); ((int) link & FLAGS) == 0; ) {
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

  @Override
  public long put(Slot slot, long key, long value, boolean onlyIfAbsent) {
    long origin = base;
    long previous = head(key);
    long link = Nodes.link(previous);
    while (true) {
      if (((int) link & FLAGS) != 0) {
        return UNSURE;
      }
      long node = (origin + link) & Memory.ADDRESS_MASK;
      if (node == origin) {
        break;
      }
      long found = Nodes.key(node);
      if (found > key) {
        break;
      }
      if (found == key) {
        return overwrite(node, value, onlyIfAbsent);
      }
      previous = node;
      link = Nodes.link(node);
    }
    Visitor visitor = (Visitor) slot;
    // The test of miss() also stops a map whose missing value is UNSURE, as it must.
    if (--visitor.quickInserts < 0 || miss() == UNSURE || visitor.descriptor == 0) {
      return UNSURE;
    }
    long node = slabs.allocate(visitor);
    Nodes.fill(node, key, value);
    if (!Dcss.link(visitor, previous, link, node, origin, generation, guard, missing)) {
      slabs.retire(visitor, node);
      return UNSURE;
    }
    visitor.count(1);
    return missing;
  }

  private long overwrite(long node, long value, boolean onlyIfAbsent) {
    long before = Nodes.value(node);
    boolean done =
        before != missing
            && before != UNSURE
            && (onlyIfAbsent || Nodes.casValue(node, before, value));
    return done ? before : UNSURE;
  }

  @Override
  public long update(Slot slot, long key, long expected, long value) {
    long origin = base;
    long previous = head(key);
    for (long link = Nodes.link(previous); ((int) link & FLAGS) == 0; ) {
      long node = (origin + link) & Memory.ADDRESS_MASK;
      if (node == origin) {
        return miss();
      }
      long found = Nodes.key(node);
      if (found == key) {
        long before = Nodes.value(node);
        if (before == missing || before == UNSURE || (expected != missing && before != expected)) {
          return before;
        }
        boolean done =
            value == missing
                ? remove((Visitor) slot, previous, link, node, before)
                : Nodes.casValue(node, before, value);
        return done ? before : UNSURE;
      }
      if (found > key) {
        return miss();
      }
      previous = node;
      link = Nodes.link(node);
    }
    return UNSURE;
  }

  private boolean remove(Visitor visitor, long previous, long link, long node, long before) {
    if (--visitor.quickRemovals < 0 || !Nodes.casValue(node, before, missing)) {
      return false;
    }
    visitor.count(-1);
    long next = Nodes.link(node);
    // Both links must be of this table: a moving node can hold a link before it is in a list.
    boolean inPlace = (((link ^ generation) | (next ^ generation)) & ~Links.OFFSET) == 0;
    if (inPlace
        && Nodes.casLink(node, next, next | Links.LOGIC_RM)
        && Nodes.casLink(previous, link, next)) {
      slabs.retire(visitor, node);
    } else {
      tables.tidy(visitor, Nodes.key(node));
    }
    return true;
  }

  private long head(long key) {
    return heads + (FastHash.topBits(key, seed, firstFactor, secondFactor) >>> shift) * Long.BYTES;
  }

  private long miss() {
    return Memory.loadVolatile(guard, 0) == 0 ? missing : UNSURE;
  }
}
