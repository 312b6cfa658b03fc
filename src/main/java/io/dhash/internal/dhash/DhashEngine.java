package io.dhash.internal.dhash;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.chain.ChainResizePolicy;
import io.dhash.internal.chain.ChainedEngine;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.chain.SlabWalk;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.engine.Statistics;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.memory.Bits;
import io.dhash.internal.memory.Region;
import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.rebuild.FloodDetector;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.rebuild.RebuildCoordinator;
import io.dhash.internal.rebuild.RebuildableEngine;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.reclaim.Validator;
import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The slow path of DHASH and DHASH_LAZY. It builds a map's operations from the searches of {@link
 * DynamicTable}, and connects them to the allocator and the {@link RebuildCoordinator}. With {@link
 * BucketKind#LOCK_FREE} the operations on keys are lock-free. With {@link BucketKind#LAZY} only
 * lookups are, and a writer can wait for a lock.
 */
public final class DhashEngine extends ChainedEngine implements RebuildableEngine<Table> {
  /**
   * The most inserts, or removals, that may take the fast path in a row. The next one takes the
   * slow path and reports the size. An insert then also measures its chain. Inserts do so at random
   * intervals, so that an attacker cannot time colliding keys to avoid the measurement.
   */
  private static final int MAX_FAST_WRITES = 96;

  /** How many fast removals each slow one grants: 0 if the lists do not allow them. */
  private final int fastRemovalsPerGrant;

  private final Slabs slabs;
  final Header header;
  final Buckets buckets;
  final DynamicTable tables;
  private final RebuildCoordinator<Table> coordinator;

  private DhashEngine(Region region, Settings settings, BucketKind kind) {
    super(new NativeAllocator(region, DhashContext::new), settings, kind.cellBytes);
    Tuning tuning = settings.tuning();
    fastRemovalsPerGrant = kind.allowFastRemovals ? MAX_FAST_WRITES : 0;
    header = new Header(region, missing);
    slabs =
        allocator.newSlabs(
            kind.cellBytes, tuning.batch(), policy.maxSlabs(), header.slabDirectory());
    buckets = kind.factory.create(allocator, header, slabs, floods, missing);
    TableShape shape = new TableShape(policy.floor(), settings.hasher(), settings.seed());
    Table first =
        new Table(region.base(), shape, TableMemory.require(allocate(shape.buckets())), 0);
    tables = new DynamicTable(buckets, header, first, missing);
    setFastPath(new DhashFastPath(this, first));
    coordinator =
        new RebuildCoordinator<>(this, policy, allocator, sizeCounter, floods, tuning.automatic());
    // Even a lone thread moves to another thread record when maintenance is holding its usual one.
    // Prepare all records now, so that the thread does not allocate when that happens.
    for (ThreadRecord thread : allocator.reclaimer().records()) {
      slabs.prepare(thread);
      var _ = ((DhashContext) thread).scratch();
    }
    if (first.buckets() > settings.tuning().minBuckets()) {
      // Maintenance faults in the pages of a presized table.
      allocator.wakeup().signal();
    }
  }

  /** Returns an empty engine, or throws and leaves nothing behind. */
  public static DhashEngine open(Settings settings, BucketKind kind) {
    return inNewRegion(settings, region -> new DhashEngine(region, settings, kind));
  }

  @Override
  public long get(ThreadRecord thread, long key) {
    return tables.lookup(thread, key);
  }

  @Override
  public long getOptimistically(long key, Validator validator, long stamp) {
    return ((DhashFastPath) fastPath()).forKey(key).get(key, validator, stamp);
  }

  @Override
  public void prefetch(ThreadRecord thread, long[] keys, int from, int to) {
    Table table = tables.current();
    BatchLookup.prepareWrites((DhashContext) thread, table, keys, from, to - from);
    DhashRebuild rebuild = table.plannedRebuild();
    if (rebuild != null && table.hasBegun()) {
      BatchLookup.prepareWrites((DhashContext) thread, rebuild.target(), keys, from, to - from);
    }
  }

  @Override
  public int getAll(ThreadRecord thread, long[] keys, long[] values, int from, int to) {
    DhashContext context = (DhashContext) thread;
    int count = to - from;
    Table table = tables.current();
    long unanswered = ~BatchLookup.lookUp(context, table, keys, from, count);
    DhashRebuild rebuild = table.plannedRebuild();
    if (rebuild != null && table.hasBegun()) {
      // This overwrites the values from the old table, so the first pass served only to prefetch.
      unanswered = ~BatchLookup.lookUp(context, rebuild.target(), keys, from, count);
    }
    long[] results = context.scratch().values;
    for (int i;
        (i = Long.numberOfTrailingZeros(unanswered)) < count;
        unanswered &= unanswered - 1) {
      results[i] = tables.lookup(thread, keys[from + i]);
    }
    int found = 0;
    for (int i = 0; i < count; i++) {
      values[from + i] = results[i];
      found += (int) Bits.isNonZero(results[i] ^ missing);
    }
    return found;
  }

  @Override
  public long put(ThreadRecord thread, long key, long value, boolean onlyIfAbsent) {
    DhashContext context = (DhashContext) thread;
    for (long node; (node = tables.insert(context, key, value)) != 0; ) {
      long before =
          onlyIfAbsent ? Nodes.value(node) : Nodes.exchange(node, missing, value, missing);
      if (before != missing) {
        return before;
      }
    }
    afterInsert(context, key);
    return missing;
  }

  @Override
  public long update(ThreadRecord thread, long key, long expected, long value) {
    DhashContext context = (DhashContext) thread;
    long node = tables.locate(context, key);
    // A node that dies after it was located shows that the key was absent during this call.
    long before = node == 0 ? missing : Nodes.exchange(node, expected, value, missing);
    // If this was a removal, it took effect at the CAS in exchange. What follows is clean-up.
    if (value == missing && Nodes.accepts(before, expected, missing)) {
      context.fastRemovalsLeft = fastRemovalsPerGrant;
      context.countRemoval();
      tables.delete(context, key, node);
      afterWrite(context, /* inserted= */ false);
    }
    return before;
  }

  private void afterInsert(DhashContext context, long key) {
    if (--context.fastInsertsLeft < 0) {
      sampleChain(context, key);
    }
    afterWrite(context, /* inserted= */ true);
  }

  /** Measures the chain that a key has just joined, and reports the key if the chain is long. */
  private void sampleChain(DhashContext context, long key) {
    context.fastInsertsLeft = ThreadLocalRandom.current().nextInt(MAX_FAST_WRITES);
    Table table = tables.current();
    DhashRebuild rebuild = table.plannedRebuild();
    if (rebuild != null && !table.hasHead(context.head)) {
      table = rebuild.target();
    }
    int limit = FloodDetector.SUSPICIOUS_LENGTH;
    if (buckets.length(table, context.head, limit) == limit) {
      floods.suspect(key);
    }
  }

  @Override
  public SlabWalk quickWalk() {
    return new SlabWalk(slabs, buckets::mayBeUndecided, tables::find, reclaimer(), missing);
  }

  @Override
  protected boolean listRange(
      ThreadRecord thread, TableShape order, long first, long last, LongConsumer keys) {
    return tables.listRange((DhashContext) thread, order, first, last, keys);
  }

  @Override
  public RebuildCoordinator<?> coordinator() {
    return coordinator;
  }

  @Override
  public Table current() {
    return tables.current();
  }

  @Override
  public @Nullable TableMemory allocate(long size) {
    return TableMemory.allocate(allocator, size * Long.BYTES, ChainResizePolicy.CONTROL_BYTES);
  }

  @Override
  public Rebuild plan(Table source, TableShape shape, TableMemory memory, Cause cause) {
    Table target = new Table(source.base(), shape, memory, source.sequence + 1);
    return new DhashRebuild(this, source, target, cause);
  }

  @Override
  public int chainLength(Table table, long bucket, int limit) {
    return buckets.length(table, table.head(bucket), limit);
  }

  @Override
  protected Slabs slabs() {
    return slabs;
  }

  /** The number of buckets in the current table. */
  public long buckets() {
    return tables.current().buckets();
  }

  /** The bytes of the bucket array that a map with this many entries should have. */
  public long bucketBytesFor(long size) {
    return Math.max(policy.floor(), policy.fitting(size)) * Long.BYTES;
  }

  @Override
  public boolean makeRoom() {
    return makeRoom(() -> slabs.ensureFreeCell() && buckets.canEquipAnother());
  }

  @Override
  public Statistics statistics(ThreadRecord thread) {
    Table table = tables.current();
    DhashRebuild rebuild = table.plannedRebuild();
    int longest = longestChain(thread, this, table);
    return statisticsOf(
        table,
        rebuild == null
            ? longest
            : Math.max(longest, longestChain(thread, this, rebuild.target())));
  }
}
