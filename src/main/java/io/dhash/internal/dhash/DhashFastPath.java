package io.dhash.internal.dhash;

import static io.dhash.internal.dhash.Links.FLAGS;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;
import org.jspecify.annotations.Nullable;

/**
 * {@link MichaelList}'s operations on one table with the default hash, which give up at a flag
 * where they stop, or at a failed CAS. Each has its own loop, by hand: that is worth 12% in the
 * orders benchmark.
 *
 * <p>The searches need no generations. A node of the key is the right one however it was reached:
 * it was in a list during this call, and while it is, the key has no other node that is alive. A
 * miss counts only if no rebuild has reached the lane, so that none of its nodes has moved.
 */
final class DhashFastPath extends FastPath {
  private final DynamicTable tables;
  private final Slabs slabs;
  private final long seed;

  /** Constants, but an instruction can take a field as its operand, and not a 64-bit constant. */
  private final long firstFactor;

  private final long secondFactor;
  private final int shift;
  private final long heads;
  private final long base;
  private final long guards;
  private final int laneShift;
  private final long generation;
  private final long missing;

  /** In a rebuild, writers are sent on to one of these by their key's lane. */
  private final @Nullable DhashFastPath source;

  private final DhashFastPath target;

  /** For a table that is not being rebuilt. It is closed unless the table has the default hash. */
  DhashFastPath(DhashEngine engine, Table table) {
    this(engine, table, table.usesFastHash(), null, null);
  }

  /** For the time of a rebuild. It is closed, but sends writers on to one of the other two. */
  DhashFastPath(DhashEngine engine, Table table, DhashFastPath source, DhashFastPath target) {
    this(engine, table, false, source, target);
  }

  /**
   * A <em>closed</em> fast path always falls back, which saves every lookup a test for having one.
   * Its two buckets are words of the region's header that have a flag set.
   */
  private DhashFastPath(
      DhashEngine engine,
      Table table,
      boolean open,
      @Nullable DhashFastPath source,
      @Nullable DhashFastPath target) {
    this.tables = engine.tables;
    this.slabs = engine.slabs();
    this.seed = table.shape.seed();
    this.firstFactor = FastHash.ROOT_THREE;
    this.secondFactor = FastHash.GOLDEN_RATIO;
    this.shift = Long.SIZE - (open ? Long.numberOfTrailingZeros(table.buckets()) : 1);
    this.heads = open ? table.head(0) : engine.header.flaggedHeads();
    this.base = table.base();
    this.guards = open ? table.guard(0) : 0;
    this.laneShift = Long.numberOfTrailingZeros(table.bucketsPerLane());
    this.generation = table.generation();
    this.missing = engine.missingValue();
    this.source = source;
    this.target = target == null ? this : target;
  }

  boolean isFor(Table table) {
    return guards == table.guard(0);
  }

  @Override
  public long get(long key) {
    long bucket = bucket(key);
    long link = Memory.loadAcquire(head(bucket)); // A little faster than Nodes.link.
    while (Links.hasNext(link)) {
      long node = node(link);
      if (Nodes.key(node) == key) {
        return Nodes.value(node);
      }
      link = Nodes.link(node);
    }
    return miss(bucket, link);
  }

  @Override
  public long valueWord(long key) {
    for (long link = Nodes.link(head(bucket(key))); Links.hasNext(link); ) {
      long node = node(link);
      if (Nodes.key(node) == key) {
        return node + Nodes.VALUE;
      }
      link = Nodes.link(node);
    }
    return 0;
  }

  /**
   * One method of over 325 bytecodes, which C2 never inlines. Its accesses would use up most of the
   * nodes that C2 allows a compilation, and the caller's own small methods would stay calls: that
   * costs the mixed benchmark a seventh.
   */
  @Override
  public long put(ThreadRecord thread, long key, long value, boolean onlyIfAbsent) {
    DhashFastPath here = forWriting(key);
    long bucket = here.bucket(key);
    long tag = Links.tagOf(key);
    long previous = here.head(bucket);
    long link = Nodes.link(previous);
    while (Links.mayPrecede(link, tag)) {
      long node = here.node(link);
      long found = Nodes.key(node);
      if (found == key) {
        long before = Nodes.value(node);
        boolean done =
            before != missing
                && before != FALLBACK
                && (onlyIfAbsent || Nodes.casValue(node, before, value));
        return done ? before : FALLBACK;
      }
      if (Links.isTie(link, tag) && found > key) {
        break;
      }
      previous = node;
      link = Nodes.link(node);
    }
    // The DCSS would fail too, but must not leave this table's guard in a node that has moved on.
    // The test also stops a map whose missing value is FALLBACK, as it must.
    if (here.miss(bucket, link) == FALLBACK) {
      return FALLBACK;
    }
    DhashContext context = (DhashContext) thread;
    if (context.quickInserts <= 0 || context.descriptor == 0 || !context.hasFirstCell()) {
      return FALLBACK;
    }
    context.quickInserts--;
    long node = context.takeFirstCell();
    Nodes.fill(node, key, value);
    long newLink = (node - here.base) | tag | here.generation;
    long guard = here.guard(bucket);
    context.countInsert();
    if (!Dcss.link(context, previous, link, newLink, node, here.generation, guard, missing)) {
      context.uncountInsert();
      slabs.retire(context, node);
      return FALLBACK;
    }
    return missing;
  }

  @Override
  public long update(ThreadRecord thread, long key, long expected, long value) {
    return forWriting(key).updateHere(thread, key, expected, value);
  }

  private long updateHere(ThreadRecord thread, long key, long expected, long value) {
    long bucket = bucket(key);
    long previous = head(bucket);
    long link = Nodes.link(previous);
    while (Links.hasNext(link)) {
      long node = node(link);
      if (Nodes.key(node) == key) {
        long before = Nodes.value(node);
        if (before == missing
            || before == FALLBACK
            || (expected != missing && before != expected)) {
          return before;
        }
        boolean done =
            value == missing
                ? remove((DhashContext) thread, previous, link, node, before)
                : Nodes.casValue(node, before, value);
        return done ? before : FALLBACK;
      }
      previous = node;
      link = Nodes.link(node);
    }
    return miss(bucket, link);
  }

  private boolean remove(DhashContext context, long previous, long link, long node, long before) {
    if (--context.quickRemovals < 0 || !Nodes.casValue(node, before, missing)) {
      return false;
    }
    context.countRemoval();
    long next = Nodes.link(node);
    // Both links must be of this table: a moving node can hold a link before it is in a list.
    long foreign = (link ^ generation) | (next ^ generation);
    boolean inPlace = (foreign & (Links.GENERATION | FLAGS)) == 0;
    if (inPlace
        && Nodes.casLink(node, next, next | Links.LOGIC_RM)
        && Nodes.casLink(previous, link, next)) {
      slabs.retire(context, node);
    } else {
      tables.tidy(context, Nodes.key(node));
    }
    return true;
  }

  /** For a lane that is moving just now, that is this one, which is closed. */
  private DhashFastPath forWriting(long key) {
    DhashFastPath before = source;
    if (before == null) {
      return this;
    }
    long guard = Memory.loadVolatile(before.guard(before.bucket(key)), 0);
    return guard == 0 ? before : guard == Table.MOVED ? target : this;
  }

  private long bucket(long key) {
    return FastHash.topBits(key, seed, firstFactor, secondFactor) >>> shift;
  }

  private long head(long bucket) {
    return heads + bucket * Long.BYTES;
  }

  private long guard(long bucket) {
    return guards + (bucket >>> laneShift) * Long.BYTES;
  }

  private long node(long link) {
    return (base + link) & Memory.ADDRESS_MASK;
  }

  private long miss(long bucket, long lastLink) {
    return (lastLink & FLAGS) == 0 && Memory.loadVolatile(guard(bucket), 0) == 0
        ? missing
        : FALLBACK;
  }
}
