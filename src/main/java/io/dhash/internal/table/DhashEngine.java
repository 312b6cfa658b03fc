package io.dhash.internal.table;

import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.engine.Statistics;
import io.dhash.internal.engine.Walk;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.memory.Bits;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Slabs;
import io.dhash.internal.reclaim.Slot;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.LongToIntFunction;

/** Puts the parts of this package together, and gives {@link DynamicTable} a map's operations. */
public final class DhashEngine extends LongEngine {
  /**
   * How many inserts or removals in a row may take the shortcut. The next reports the size, and an
   * insert measures its chain too: at random intervals, so that a flood cannot keep in step.
   */
  private static final int MAX_QUICK_WRITES = 96;

  private final boolean automatic;
  private final int quickRemovals;
  private final Sizing sizing;
  private final Slabs slabs;
  final Buckets buckets;
  final DynamicTable tables;
  private final Rebuilder rebuilder;
  private final Autopilot autopilot;

  private DhashEngine(Region region, Settings settings, Lists lists) {
    super(new Heap(region, Visitor::new), settings.missingValue());
    automatic = settings.tuning().automatic();
    quickRemovals = lists.allowQuickRemovals ? MAX_QUICK_WRITES : 0;
    sizing = new Sizing(region, settings, lists.cellBytes);
    settings.requireRoom(sizing.capacity());
    Header header = new Header(region, missing);
    slabs =
        heap.newSlabs(
            lists.cellBytes, settings.tuning().batch(), sizing.maxSlabs(), header.slabDirectory());
    buckets = lists.factory.create(heap, header, slabs, floods, missing);
    Table.Shape shape = new Table.Shape(sizing.floor(), settings.hasher(), settings.seed());
    Table first = Table.allocate(region, shape, Links.FIRST_GENERATION);
    if (first == null) {
      throw RegionFull.INSTANCE;
    }
    tables = new DynamicTable(buckets, header, first, missing);
    rebuilder =
        new Rebuilder(heap, tables, buckets, new Shortcuts(this, tables, slabs, header), missing);
    autopilot = new Autopilot(tables, buckets, rebuilder, sizing, census, floods, heap.bell());
    // A lone thread changes its slot when it meets the collector, and should not allocate then.
    for (Slot slot : heap.reclaimer().slots()) {
      slabs.prepare(slot);
      var _ = ((Visitor) slot).scratch();
    }
    if (first.buckets() > settings.tuning().minBuckets()) {
      heap.bell().ring(); // To have the table faulted in.
    }
  }

  /** Returns an empty engine, or throws and leaves nothing behind. */
  public static DhashEngine open(Settings settings, Lists lists) {
    return inNewRegion(settings, region -> new DhashEngine(region, settings, lists));
  }

  @Override
  public long get(Slot slot, long key) {
    return tables.lookup(slot, key);
  }

  @Override
  public int getAll(Slot slot, long[] keys, long[] values, int from, int to) {
    Visitor visitor = (Visitor) slot;
    int count = to - from;
    Table table = tables.current();
    long unanswered = ~Sweep.lookUp(visitor, table, keys, from, count);
    Rebuild rebuild = table.plannedRebuild();
    if (rebuild != null && table.hasBegun()) {
      // This overwrites the values of the first sweep, which then only filled the cache.
      unanswered = ~Sweep.lookUp(visitor, rebuild.target(), keys, from, count);
    }
    long[] results = visitor.scratch().values;
    for (int i;
        (i = Long.numberOfTrailingZeros(unanswered)) < count;
        unanswered &= unanswered - 1) {
      results[i] = tables.lookup(slot, keys[from + i]);
    }
    int found = 0;
    for (int i = 0; i < count; i++) {
      values[from + i] = results[i];
      found += (int) Bits.isNonZero(results[i] ^ missing);
    }
    return found;
  }

  @Override
  public long put(Slot slot, long key, long value, boolean onlyIfAbsent) {
    Visitor visitor = (Visitor) slot;
    for (long node; (node = tables.insert(visitor, key, value)) != 0; ) {
      long before =
          onlyIfAbsent ? Nodes.value(node) : Nodes.exchange(node, missing, value, missing);
      if (before != missing) {
        return before;
      }
    }
    afterInsert(visitor, key);
    return missing;
  }

  @Override
  public long update(Slot slot, long key, long expected, long value) {
    Visitor visitor = (Visitor) slot;
    long node = tables.locate(visitor, key);
    // A node that dies after it was located shows that the key was absent during this call.
    long before = node == 0 ? missing : Nodes.exchange(node, expected, value, missing);
    if (value == missing && Nodes.accepts(before, expected, missing)) {
      visitor.quickRemovals = quickRemovals;
      count(visitor, -1);
      tables.delete(visitor, key, node);
    }
    return before;
  }

  private void afterInsert(Visitor visitor, long key) {
    if (--visitor.quickInserts < 0) {
      sampleChain(visitor, key);
    }
    count(visitor, 1);
  }

  private void count(Visitor visitor, int delta) {
    if (census.add(visitor, delta) && automatic) {
      autopilot.onSizeChange(visitor, delta > 0);
    }
  }

  private void sampleChain(Visitor visitor, long key) {
    visitor.quickInserts = ThreadLocalRandom.current().nextInt(MAX_QUICK_WRITES);
    Table table = tables.current();
    Rebuild rebuild = table.plannedRebuild();
    if (rebuild != null && !table.hasHead(visitor.head)) {
      table = rebuild.target();
    }
    int limit = FloodWatch.SUSPICIOUS_LENGTH;
    if (buckets.length(table, visitor.head, limit) == limit) {
      floods.suspect(key);
    }
  }

  @Override
  public Walk walk() {
    return new SlabWalk(slabs, buckets::mayBeUndecided, tables::find, heap.reclaimer(), missing);
  }

  @Override
  public void reseed() {
    new RebuildRequest(
            heap,
            tables,
            rebuilder,
            table -> new Table.Shape(bucketsAfter(table), table.hasher(), Seeds.next()))
        .run(1, () -> {});
  }

  private long bucketsAfter(Table table) {
    return automatic ? sizing.wanted(size(), table.buckets()) : table.buckets();
  }

  @Override
  public void rebuild(long expectedSize, Hasher hasher, int threads) {
    long buckets = sizing.fitting(automatic ? Math.max(expectedSize, size()) : expectedSize);
    Table.Shape shape = new Table.Shape(buckets, hasher, Seeds.next());
    new RebuildRequest(heap, tables, rebuilder, _ -> shape)
        .run(threads, () -> sizing.expect(expectedSize));
  }

  @Override
  public void expect(long size) {
    sizing.expect(size);
  }

  /** The size of the current table. */
  public long buckets() {
    return tables.current().buckets();
  }

  /** The bucket array that a map of this size should have. */
  public long bucketBytesFor(long size) {
    return Math.max(sizing.floor(), sizing.fitting(size)) * Long.BYTES;
  }

  @Override
  public long capacity() {
    return sizing.capacity();
  }

  @Override
  public boolean makeRoom() {
    return makeRoom(() -> slabs.ensureFreeCell() && buckets.canEquipAnother());
  }

  /** Reclaims until {@code enough} holds, and returns false if it will not. */
  public boolean makeRoom(BooleanSupplier enough) {
    while (true) {
      Table table = tables.current();
      if (heap.makeRoom(enough)) {
        return true;
      }
      // A rebuild holds two tables, and its end gives one back.
      Rebuild rebuild = table.plannedRebuild();
      if (rebuild == null || !slabs.isBelowLimit() || !rebuilder.tryFinish(rebuild)) {
        return false;
      }
    }
  }

  @Override
  protected long reshape(Slot slot, long now) {
    long delay = autopilot.advance((Visitor) slot);
    return automatic ? Math.min(delay, autopilot.decide((Visitor) slot, now)) : delay;
  }

  @Override
  public Statistics statistics(Slot slot) {
    Table table = tables.current();
    Rebuild rebuild = table.plannedRebuild();
    int longest = longestChain(slot, table);
    if (rebuild != null) {
      longest = Math.max(longest, longestChain(slot, rebuild.target()));
    }
    return statisticsOf(
        table.buckets(), table.hasher().name(), rebuilder.finished(), rebuild != null, longest);
  }

  private int longestChain(Slot slot, Table table) {
    LongToIntFunction length =
        bucket -> buckets.length(table, table.head(bucket), Integer.MAX_VALUE);
    return longestChain(table.buckets(), length, key -> length.applyAsInt(table.bucket(slot, key)));
  }
}
