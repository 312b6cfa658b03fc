package io.dhash.internal.relativistic;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.chain.ChainedEngine;
import io.dhash.internal.chain.Locks;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.chain.SlabWalk;
import io.dhash.internal.chain.TaggedNodes;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.engine.Statistics;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.rebuild.FloodDetector;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.rebuild.RebuildCoordinator;
import io.dhash.internal.rebuild.RebuildableEngine;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.reclaim.Validator;
import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import io.dhash.internal.table.ThreadContext;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The operations of a RELATIVISTIC map, built from {@link Lookups} and {@link Writers}. A lookup is
 * wait-free, and an update of a value is a lock-free CAS. Inserts and removals lock their bucket.
 */
public final class RelativisticEngine extends ChainedEngine implements RebuildableEngine<Table> {

  /**
   * One insert in this many measures its chain. That is often enough, since this engine cannot
   * change its hash and only reports a flood.
   */
  private static final int INSERTS_PER_SAMPLE = 16;

  final Tables tables;
  final Lookups lookups;

  private final long base;
  private final boolean automatic;
  private final Slabs slabs;
  private final Chains chains;
  private final Writers writers;
  private final RebuildCoordinator<Table> coordinator;

  private RelativisticEngine(Region region, Settings settings) {
    super(new NativeAllocator(region, RelativisticContext::new), settings, TaggedNodes.BYTES);
    base = region.base();
    automatic = settings.tuning().automatic();
    long directory = region.allocate(ChunkedArray.DIRECTORY_BYTES);
    if (directory == 0) {
      throw RegionFull.INSTANCE;
    }
    int batch = settings.tuning().batch();
    slabs = allocator.newSlabs(TaggedNodes.BYTES, batch, policy.maxSlabs(), directory);
    chains = new Chains(base);
    TableShape shape = new TableShape(policy.floor(), settings.hasher(), settings.seed());
    Table first = new Table(shape, TableMemory.require(allocate(shape.buckets())), 0);
    tables = new Tables(first, allocator.wakeup());
    lookups = new Lookups(tables, chains, missing);
    writers = new Writers(tables, chains, new Locks(allocator.reclaimer()), missing);
    coordinator = new RebuildCoordinator<>(this, policy, allocator, sizeCounter, floods, automatic);
  }

  /** Returns an empty engine, or throws and leaves nothing behind. */
  public static RelativisticEngine open(Settings settings) {
    return inNewRegion(settings, region -> new RelativisticEngine(region, settings));
  }

  @Override
  public long get(ThreadRecord thread, long key) {
    return lookups.get(lookups.hash(thread, key), key);
  }

  /**
   * This is {@link #get} inlined by hand. Under a deep caller, more levels of calls would put the
   * native loads beyond the compiler's inlining depth, which halves the rate of lookups in {@code
   * make paper}.
   */
  @Override
  public long getOptimistically(long key, Validator validator, long stamp) {
    if (!lookups.hasBuiltInHash()) {
      return FastPath.FALLBACK;
    }

    long origin = base;
    long node = tables.published().head(lookups.builtInHash(key));
    while ((node = (origin + Nodes.link(node)) & Memory.ADDRESS_MASK) != origin) {
      if (!validator.validate(stamp)) {
        return FastPath.FALLBACK;
      }
      if (Nodes.key(node) == key) {
        long value = Nodes.value(node);
        return validator.validate(stamp) ? value : FastPath.FALLBACK;
      }
    }
    return validator.validate(stamp) ? missing : FastPath.FALLBACK;
  }

  @Override
  public void prefetch(ThreadRecord thread, long[] keys, int from, int to) {
    if (lookups.hasBuiltInHash()) {
      var _ = lookups.prefetch((RelativisticContext) thread, keys, from, to - from);
    }
  }

  @Override
  public int getAll(ThreadRecord thread, long[] keys, long[] values, int from, int to) {
    return lookups.getAll((RelativisticContext) thread, keys, values, from, to);
  }

  @Override
  public long put(ThreadRecord thread, long key, long value, boolean onlyIfAbsent) {
    long hash = lookups.hash(thread, key);
    while (true) {
      long node = lookups.find(hash, key);
      if (node != 0) {
        long before =
            onlyIfAbsent ? Nodes.value(node) : Nodes.exchange(node, missing, value, missing);
        if (before != missing) {
          return before;
        }
      }
      long fresh = TaggedNodes.allocate(slabs, thread);
      if (writers.insert((ThreadContext) thread, fresh, hash, key, value)) {
        afterInsert((RelativisticContext) thread, hash, key);
        return missing;
      }
      TaggedNodes.retire(slabs, thread, fresh);
    }
  }

  @Override
  public long update(ThreadRecord thread, long key, long expected, long value) {
    long hash = lookups.hash(thread, key);
    long node = lookups.find(hash, key);
    // A node that dies after it was found shows that the key was absent during this call.
    if (node == 0) {
      return missing;
    }
    if (value != missing) {
      return Nodes.exchange(node, expected, value, missing);
    }
    long before = writers.remove(node, hash, expected);
    if (Nodes.accepts(before, expected, missing)) {
      ThreadContext writer = (ThreadContext) thread;
      writer.countRemoval();
      TaggedNodes.retire(slabs, thread, node);
      afterWrite(writer, /* inserted= */ false);
    }
    return before;
  }

  private void afterInsert(RelativisticContext context, long hash, long key) {
    int limit = FloodDetector.SUSPICIOUS_LENGTH;
    boolean sample = automatic && ++context.insertsSinceSample % INSERTS_PER_SAMPLE == 0;
    if (sample && lookups.chainLength(hash, limit) == limit) {
      floods.suspect(key);
    }
    afterWrite(context, /* inserted= */ true);
  }

  @Override
  public SlabWalk quickWalk() {
    return new SlabWalk(
        slabs,
        TaggedNodes::mayBeUndecided,
        (thread, key) -> lookups.find(lookups.hash(thread, key), key),
        reclaimer(),
        missing);
  }

  /**
   * This always succeeds, because the hash never changes and a chain of the published table has all
   * the nodes of its bucket.
   */
  @Override
  protected boolean listRange(
      ThreadRecord thread, TableShape order, long first, long last, LongConsumer keys) {
    Table table = tables.published();
    long start = table.bucketOfHash(first);
    long end = table.bucketOfHash(last) + 1;
    long sum = 0;
    for (long bucket = start; bucket < end; bucket++) {
      // This loop only prefetches the first nodes, so that their cache misses overlap.
      long node = chains.next(table.headAt(bucket));
      sum += node == 0 ? 0 : Nodes.key(node);
    }
    ((ThreadContext) thread).sink = sum;
    for (long bucket = start; bucket < end; bucket++) {
      for (long node = chains.next(table.headAt(bucket)); node != 0; node = chains.next(node)) {
        keys.accept(Nodes.key(node));
      }
    }
    return true;
  }

  @Override
  public RebuildCoordinator<?> coordinator() {
    return coordinator;
  }

  @Override
  public Table current() {
    return tables.oldest();
  }

  @Override
  public @Nullable TableMemory allocate(long buckets) {
    return TableMemory.allocate(allocator, buckets * Long.BYTES, 0);
  }

  @Override
  public Rebuild plan(Table source, TableShape shape, TableMemory memory, Cause cause) {
    Table target = new Table(shape, memory, source.sequence + 1);
    return target.buckets() > source.buckets()
        ? new Expansion(chains, tables, reclaimer(), source, target, cause)
        : new Shrink(chains, tables, reclaimer(), source, target, cause);
  }

  /**
   * Measures the published table, even if another is passed. The heads of a table that is being
   * unzipped may name nodes that have been freed.
   */
  @Override
  public int chainLength(Table table, long bucket, int limit) {
    return lookups.chainLength(bucket << table.shape.shift(), limit);
  }

  @Override
  public boolean canChangeHash() {
    return false;
  }

  @Override
  protected Slabs slabs() {
    return slabs;
  }

  @Override
  public boolean makeRoom() {
    return makeRoom(slabs::ensureFreeCell);
  }

  @Override
  protected long pendingBytes() {
    return super.pendingBytes() + tables.unzippingBytes();
  }

  @Override
  public Statistics statistics(ThreadRecord thread) {
    Table table = tables.published();
    return statisticsOf(table, longestChain(thread, this, table));
  }
}
