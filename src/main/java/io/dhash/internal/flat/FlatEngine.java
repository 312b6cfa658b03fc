package io.dhash.internal.flat;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.engine.Statistics;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.iteration.DistinctWalk;
import io.dhash.internal.iteration.Walk;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.rebuild.RebuildCoordinator;
import io.dhash.internal.rebuild.RebuildableEngine;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.reclaim.Validator;
import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import org.jspecify.annotations.Nullable;

/**
 * The slow path of FLAT. It sends key 0 to {@link ZeroKey} and all other keys to {@link
 * Operations}, and connects the tables to the allocator and the {@link RebuildCoordinator}. The
 * operations on keys are lock-free.
 */
public final class FlatEngine extends LongEngine implements RebuildableEngine<Table> {
  static {
    // Initialize the enum now. A writer might do so with its stack or the Java heap used up, and a
    // class whose initializer has failed can never be used.
    var _ = Rehash.Stage.values();
  }

  final Words words;
  final Mover mover = new Mover();
  final FlatResizePolicy policy;
  private final ZeroKey zero;
  private final RebuildCoordinator<Table> coordinator;
  private final Operations operations;

  private FlatEngine(Region region, Settings settings) {
    super(new NativeAllocator(region, FlatContext::new), settings.missingValue());
    policy = new FlatResizePolicy(allocator, sizeCounter, settings);
    settings.requireRoom(policy.capacity());
    words = new Words(missing, Seeds.next());
    zero = new ZeroKey(missing);
    TableShape shape = new TableShape(policy.floor(), settings.hasher(), settings.seed());
    Table first = new Table(shape, TableMemory.require(allocate(shape.buckets())), 0, floods);
    var _ = first.permits.reserve(0);
    setFastPath(fastPathTo(first));
    coordinator =
        new RebuildCoordinator<>(
            this, policy, allocator, sizeCounter, floods, settings.tuning().automatic());
    operations = new Operations(this, coordinator, sizeCounter);
    if (policy.floor() > policy.fitting(0)) {
      // Maintenance faults in the pages of a presized table.
      allocator.wakeup().signal();
    }
  }

  /** Returns an empty engine, or throws and leaves nothing behind. */
  public static FlatEngine open(Settings settings) {
    return inNewRegion(settings, region -> new FlatEngine(region, settings));
  }

  @Override
  public long get(ThreadRecord thread, long key) {
    return key == Slots.EMPTY ? zero.get() : operations.get((FlatContext) thread, key);
  }

  @Override
  public long getOptimistically(long key, Validator validator, long stamp) {
    FlatFastPath root = root();
    Rehash rehash = root.table.moving();
    if (rehash == null) {
      return root.get(key, validator, stamp);
    }
    long guess = rehash.guess(key);
    return guess != missing && validator.validate(stamp) ? guess : FastPath.FALLBACK;
  }

  @Override
  public void prefetch(ThreadRecord thread, long[] keys, int from, int to) {
    root().prepareWrites((FlatContext) thread, keys, from, to - from);
  }

  @Override
  public int getAll(ThreadRecord thread, long[] keys, long[] values, int from, int to) {
    FlatContext context = (FlatContext) thread;
    FlatFastPath fastPath = root();
    int count = to - from;
    // The caller may have passed the same array for keys and values.
    long[] results = context.results();
    long unanswered = fastPath.getAtHomes(context, keys, from, count, results);
    int found = count;
    for (; unanswered != 0; unanswered &= unanswered - 1) {
      int i = Long.numberOfTrailingZeros(unanswered);
      long key = keys[from + i];
      long value = fastPath.get(key, context.homes()[i]);
      results[i] = value != FastPath.FALLBACK ? value : get(thread, key);
      found -= results[i] == missing ? 1 : 0;
    }
    System.arraycopy(results, 0, values, from, count);
    return found;
  }

  @Override
  public long put(ThreadRecord thread, long key, long value, boolean onlyIfAbsent) {
    if (key != Slots.EMPTY) {
      return operations.put((FlatContext) thread, key, value, onlyIfAbsent);
    }
    if (!zero.isPresent()) {
      requireRoom();
    }
    return zero.put(value, onlyIfAbsent);
  }

  @Override
  public long update(ThreadRecord thread, long key, long expected, long value) {
    return key == Slots.EMPTY
        ? zero.update(expected, value)
        : operations.update((FlatContext) thread, key, expected, value);
  }

  @Override
  public long size() {
    return keysInTables() + (zero.isPresent() ? 1 : 0);
  }

  /**
   * The number of keys apart from key 0. If it is read after the current table has closed, it is an
   * upper bound on the entries that must be copied out of that table (F4).
   */
  long keysInTables() {
    return sizeCounter.count();
  }

  /**
   * Throws {@code RegionFull} if the map is at its capacity. Writers that race can each add one key
   * too many, and the table has room to spare for those.
   */
  void requireRoom() {
    // Test the estimate first, so that a map that is far from full skips the exact count.
    if (sizeCounter.estimate() + policy.drift() >= capacity() && isFull()) {
      throw RegionFull.INSTANCE;
    }
  }

  private boolean isFull() {
    return size() >= (isLoading() ? loadCapacity() : capacity());
  }

  @Override
  public long loadCapacity() {
    return policy.loadCapacity();
  }

  @Override
  public Walk walk() {
    return new DistinctWalk(new FlatKeys(this), this::get, sizeCounter, missing);
  }

  @Override
  public Walk quickWalk() {
    return walk();
  }

  /** The fast path, which also names the current table. So one CAS replaces both. */
  FlatFastPath root() {
    return (FlatFastPath) fastPath();
  }

  FlatFastPath fastPathTo(Table table) {
    return new FlatFastPath(table, words, policy);
  }

  @Override
  public RebuildCoordinator<?> coordinator() {
    return coordinator;
  }

  @Override
  public Table current() {
    return root().table;
  }

  @Override
  public @Nullable TableMemory allocate(long slots) {
    return TableMemory.allocate(allocator, slots * Slots.BYTES, 0);
  }

  @Override
  public Rebuild plan(Table source, TableShape shape, TableMemory memory, Cause cause) {
    return new Rehash(this, source, new Table(shape, memory, source.sequence + 1, floods), cause);
  }

  @Override
  public int chainLength(Table table, long home, int limit) {
    return (int) Math.min(table.runFrom(home), limit);
  }

  @Override
  public long longestLikelyChain(Table table, long size) {
    return table.permits.longestRun();
  }

  @Override
  public boolean makeRoom() {
    return !isFull() && allocator.makeRoom(this::hasPermitsInSight);
  }

  /** Whether the current table has permits left, or a successor is or can be planned. */
  private boolean hasPermitsInSight() {
    Table table = current();
    return table.permits.used() < table.permits.limit || coordinator.ensurePlan(table);
  }

  @Override
  protected String describeCapacity() {
    return isFull()
        ? "; two tables must fit, and a larger one needs a maxBytes of " + policy.nextBudget()
        : "";
  }

  @Override
  public Statistics statistics(ThreadRecord thread) {
    Table table = current();
    Rehash rehash = table.moving();
    long longest =
        Math.max(longestRun(thread, table), rehash == null ? 0 : longestRun(thread, rehash.target));
    return statisticsOf(table, Math.clamp(longest, 0, Integer.MAX_VALUE));
  }

  /**
   * The longest run of claimed slots, for statistics. It examines the table's first slots, and the
   * run of the last key that was suspected of being part of a flood.
   */
  private long longestRun(ThreadRecord thread, Table table) {
    long sampled = Math.min(table.buckets(), BUCKETS_SAMPLED);
    long longest = 0;
    for (long index = 0; index < sampled; ) {
      long run = table.runFrom(index);
      longest = Math.max(longest, run);
      index += run + 1;
    }
    return sampled < table.buckets()
        ? Math.max(
            longest, floods.measureLastSuspect(key -> table.runFrom(table.bucket(thread, key))))
        : longest;
  }
}
