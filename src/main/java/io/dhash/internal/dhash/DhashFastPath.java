package io.dhash.internal.dhash;

import static io.dhash.internal.dhash.Links.FLAGS;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.reclaim.Validator;
import org.jspecify.annotations.Nullable;

/**
 * The common case of each operation, for one table with the default hash. The map calls this before
 * {@link DhashEngine}. It returns {@link #FALLBACK}, with nothing changed, if its search ends at a
 * flagged link or a CAS fails. Each operation repeats the loop of {@link MichaelList} by hand,
 * which is worth 12% in the orders benchmark. Every operation is lock-free.
 *
 * <p>These searches need not check generations. A node that holds the key is the right one, however
 * the search reached it: it was in a list during this call, and while it is in a list, the key has
 * no other live node. A miss is trusted only if no rebuild has reached the lane, because then none
 * of the lane's nodes has moved.
 */
final class DhashFastPath extends FastPath {
  private final DynamicTable tables;
  private final Slabs slabs;
  private final long seed;

  /**
   * The hash's constants, copied to fields because an x86 instruction can take a field as its
   * operand but not a 64-bit constant.
   */
  private final long firstFactor;

  private final long secondFactor;
  private final int shift;
  private final long heads;
  private final long base;
  private final long guards;
  private final int laneShift;
  private final long generation;
  private final long missing;

  /**
   * During a rebuild, the fast path of the old table, and otherwise null. A call is sent to it or
   * to {@link #target}, according to the guard of its key's lane.
   */
  private final @Nullable DhashFastPath source;

  /** During a rebuild, the fast path of the new table, and otherwise this object. */
  private final DhashFastPath target;

  /**
   * Creates the fast path of a table that is not being rebuilt. It is closed unless the table has
   * the default hash.
   */
  DhashFastPath(DhashEngine engine, Table table) {
    this(engine, table, table.usesFastHash(), null, null);
  }

  /**
   * Creates the fast path for the duration of a rebuild. It is closed to lookups, but sends writers
   * on to the fast path of the old or the new table.
   */
  DhashFastPath(DhashEngine engine, Table table, DhashFastPath source, DhashFastPath target) {
    this(engine, table, false, source, target);
  }

  /**
   * A <em>closed</em> fast path always falls back, which spares every lookup a test of whether a
   * fast path is available. It searches two dummy buckets in the region's header, whose heads
   * always have a flag set.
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
    // An optimistic lookup may find the dummy heads zeroed by a close, and then reads their guard.
    this.guards = open ? table.guard(0) : heads;
    this.laneShift = Long.numberOfTrailingZeros(table.bucketsPerLane());
    this.generation = table.generation();
    this.missing = engine.missingValue();
    this.source = source;
    this.target = target == null ? this : target;
  }

  /** Whether this is the open fast path of that table. */
  boolean isFor(Table table) {
    return guards == table.guard(0);
  }

  /**
   * A miss reads its whole chain, although the tags would let it stop early. Testing them gains 4%
   * when half of the keys are absent, but costs every hit 1 to 3%.
   */
  @Override
  public long get(long key) {
    long bucket = bucket(key);
    // This pairs with the CAS that wrote the head, and is a little faster than Nodes.link. Acquire
    // is enough, since the caller has just made a volatile load to get or validate this object.
    long link = Memory.loadAcquire(head(bucket));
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
  public long get(long key, Validator validator, long stamp) {
    long bucket = bucket(key);
    long link = Memory.loadAcquire(head(bucket));
    while (Links.hasNext(link)) {
      if (!validator.validate(stamp)) {
        return FALLBACK;
      }
      long node = node(link);
      if (Nodes.key(node) == key) {
        long value = Nodes.value(node);
        return validator.validate(stamp) ? value : FALLBACK;
      }
      link = Nodes.link(node);
    }
    long absent = miss(bucket, link);
    return validator.validate(stamp) ? absent : FALLBACK;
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
   * This is deliberately one method of over 325 bytecodes, which C2 never inlines. If inlined, its
   * memory accesses would use up most of C2's node budget for the caller, whose own small methods
   * would then stay calls. That costs the mixed benchmark a seventh of its speed.
   */
  @Override
  public long put(ThreadRecord thread, long key, long value, boolean onlyIfAbsent) {
    DhashFastPath here = forKey(key);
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
    // If the lane has begun to move, the DCSS would fail anyway. But it must not be tried, because
    // it could leave a reference to this table's guard in a node that has moved to the next table.
    // This test also keeps a map whose missing value is FALLBACK from inserting here, where its
    // caller could not tell success from failure.
    if (here.miss(bucket, link) == FALLBACK) {
      return FALLBACK;
    }
    DhashContext context = (DhashContext) thread;
    if (context.fastInsertsLeft <= 0 || context.descriptor == 0 || !context.hasFirstCell()) {
      return FALLBACK;
    }
    context.fastInsertsLeft--;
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
    return forKey(key).updateHere(thread, key, expected, value);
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

  /**
   * Removes a node, and returns false if nothing was changed. The removal takes effect at the CAS
   * on the value. If the node cannot then be marked and unlinked at once, the slow path does it.
   */
  private boolean remove(DhashContext context, long previous, long link, long node, long before) {
    if (--context.fastRemovalsLeft < 0 || !Nodes.casValue(node, before, missing)) {
      return false;
    }
    context.countRemoval();
    long next = Nodes.link(node);
    // Both links must have this table's generation and no flags. A moving node gets its link into
    // the new list before it is in that list, so the node's own link alone proves nothing.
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

  /**
   * Returns the fast path that serves this key. If the key's lane is moving, that is this object,
   * which is closed. The load of the guard pairs with {@link Table#endLane}.
   */
  DhashFastPath forKey(long key) {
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

  /**
   * Returns the missing value if a search that ended at this link proves the key absent, and
   * otherwise {@link #FALLBACK}. The load of the guard pairs with {@link Table#beginLane}: if the
   * guard is still 0 after the search, no node of the lane moved during it.
   */
  private long miss(long bucket, long lastLink) {
    return (lastLink & FLAGS) == 0 && Memory.loadVolatile(guard(bucket), 0) == 0
        ? missing
        : FALLBACK;
  }
}
