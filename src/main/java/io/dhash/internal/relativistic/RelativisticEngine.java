package io.dhash.internal.relativistic;

import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.engine.Statistics;
import io.dhash.internal.engine.Walk;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Slabs;
import io.dhash.internal.reclaim.Slot;
import io.dhash.internal.table.Locks;
import io.dhash.internal.table.Nodes;
import io.dhash.internal.table.Sizing;
import io.dhash.internal.table.SlabWalk;
import io.dhash.internal.table.TaggedNodes;

/** Puts the parts of this package together. Inserts and removals lock; an update is one CAS. */
public final class RelativisticEngine extends LongEngine {

  /** One insert in this many measures its chain. No answer depends on it, only a report. */
  private static final int INSERTS_PER_SAMPLE = 16;

  final Tables tables;
  final Lookups lookups;

  private final long base;
  private final boolean automatic;
  private final Hasher hasher;
  private final Sizing sizing;
  private final Slabs slabs;
  private final Chains chains;
  private final Writers writers;
  private final Autopilot autopilot;

  private RelativisticEngine(Region region, Settings settings) {
    super(new Heap(region, Walker::new), settings.missingValue());
    base = region.base();
    automatic = settings.tuning().automatic();
    hasher = settings.hasher();
    sizing = new Sizing(region, settings, TaggedNodes.BYTES);
    settings.requireRoom(sizing.capacity());
    long directory = region.allocate(ChunkedArray.DIRECTORY_BYTES);
    if (directory == 0) {
      throw RegionFull.INSTANCE;
    }
    int batch = settings.tuning().batch();
    slabs = heap.newSlabs(TaggedNodes.BYTES, batch, sizing.maxSlabs(), directory);
    chains = new Chains(base);
    tables = new Tables(heap, chains, sizing.floor(), hasher.name());
    lookups = new Lookups(tables, chains, hasher, settings.seed(), missing);
    writers = new Writers(tables, chains, new Locks(heap.reclaimer()), missing);
    autopilot = new Autopilot(tables, sizing, census, heap.bell());
  }

  /** Returns an empty engine, or throws and leaves nothing behind. */
  public static RelativisticEngine open(Settings settings) {
    return inNewRegion(settings, region -> new RelativisticEngine(region, settings));
  }

  @Override
  public long get(Slot slot, long key) {
    return lookups.get(lookups.hash(slot, key), key);
  }

  /**
   * {@link #get} in one method. Under a deep caller, three more would put the native loads beyond
   * the compiler's depth of inlining, which halves the lookups in {@code make paper}.
   */
  @Override
  public long getUnaided(long key) {
    if (!lookups.hasBuiltInHash()) {
      return Shortcut.UNSURE;
    }
    long origin = base;
    long node = tables.published().head(lookups.builtInHash(key));
    while ((node = (origin + Nodes.link(node)) & Memory.ADDRESS_MASK) != origin) {
      if (Nodes.key(node) == key) {
        return Nodes.value(node);
      }
    }
    return missing;
  }

  @Override
  public int getAll(Slot slot, long[] keys, long[] values, int from, int to) {
    return lookups.getAll((Walker) slot, keys, values, from, to);
  }

  @Override
  public long put(Slot slot, long key, long value, boolean onlyIfAbsent) {
    long hash = lookups.hash(slot, key);
    while (true) {
      long node = lookups.find(hash, key);
      if (node != 0) {
        long before =
            onlyIfAbsent ? Nodes.value(node) : Nodes.exchange(node, missing, value, missing);
        if (before != missing) {
          return before;
        }
      }
      long fresh = TaggedNodes.allocate(slabs, slot);
      if (writers.insert(fresh, hash, key, value)) {
        afterInsert((Walker) slot, hash, key);
        return missing;
      }
      TaggedNodes.retire(slabs, slot, fresh);
    }
  }

  @Override
  public long update(Slot slot, long key, long expected, long value) {
    long hash = lookups.hash(slot, key);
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
      TaggedNodes.retire(slabs, slot, node);
      count((Walker) slot, -1);
    }
    return before;
  }

  private void afterInsert(Walker walker, long hash, long key) {
    int limit = FloodWatch.SUSPICIOUS_LENGTH;
    boolean sample = automatic && ++walker.inserts % INSERTS_PER_SAMPLE == 0;
    if (sample && lookups.chainLength(hash, limit) == limit) {
      floods.suspect(key);
    }
    count(walker, 1);
  }

  private void count(Walker walker, int delta) {
    if (census.add(walker, delta) && automatic) {
      autopilot.onSizeChange(walker, delta > 0);
    }
  }

  @Override
  public Walk walk() {
    return new SlabWalk(
        slabs,
        TaggedNodes::mayBeUndecided,
        (slot, key) -> lookups.find(lookups.hash(slot, key), key),
        heap.reclaimer(),
        missing);
  }

  @Override
  public boolean canChangeHash() {
    return false;
  }

  @Override
  public void reseed() {
    new ResizeRequest(heap, tables, now -> automatic ? sizing.wanted(size(), now) : now)
        .run(1, () -> {});
  }

  @Override
  public void rebuild(long expectedSize, Hasher wanted, int threads) {
    if (!wanted.equals(hasher)) {
      throw new IllegalArgumentException(
          "hash must be the one that the map was built with (%s): the RELATIVISTIC engine can only resize"
              .formatted(hasher.name()));
    }
    long buckets = sizing.fitting(automatic ? Math.max(expectedSize, size()) : expectedSize);
    new ResizeRequest(heap, tables, _ -> buckets).run(threads, () -> sizing.expect(expectedSize));
  }

  @Override
  public void expect(long size) {
    sizing.expect(size);
  }

  @Override
  public long capacity() {
    return sizing.capacity();
  }

  @Override
  public boolean makeRoom() {
    Heads table = tables.oldest();
    for (; !heap.makeRoom(slabs::ensureFreeCell); table = tables.oldest()) {
      // A resize holds two tables, and its end gives one back.
      Resize resize = table.resize();
      if (resize == null || !slabs.isBelowLimit() || !tables.tryFinish(resize)) {
        return false;
      }
    }
    return true;
  }

  @Override
  protected long pendingBytes() {
    return super.pendingBytes() + tables.unzippingBytes();
  }

  @Override
  protected long reshape(Slot slot, long now) {
    Heads table = tables.oldest();
    Resize resize = table.resize();
    if (resize != null) {
      return autopilot.advance((Walker) slot, resize);
    }
    long delay = automatic ? autopilot.decide(table) : SLEEP;
    if (delay != AGAIN && floods.isDue(now)) {
      reportFlood(slot, table, now);
    }
    return Math.min(delay, floods.hasSuspect() ? TICK : SLEEP);
  }

  /** This engine has no answer to a flood, but its user can have one. */
  private void reportFlood(Slot slot, Heads table, long now) {
    long key = floods.takeSuspect();
    int length = lookups.chainLength(lookups.hash(slot, key), FloodWatch.MAX_COUNTED);
    if (length > FloodWatch.limit(size(), table.buckets())) {
      floods.record(now, length, hasher, hasher);
    }
  }

  @Override
  public Statistics statistics(Slot slot) {
    Heads table = tables.published();
    int longest =
        longestChain(
            table.buckets(),
            bucket -> chains.length(table.headAt(bucket), Integer.MAX_VALUE),
            key -> lookups.chainLength(lookups.hash(slot, key), Integer.MAX_VALUE));
    return statisticsOf(
        table.buckets(),
        hasher.name(),
        tables.finished(),
        tables.oldest().resize() != null,
        longest);
  }
}
