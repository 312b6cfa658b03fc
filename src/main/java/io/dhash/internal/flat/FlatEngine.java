package io.dhash.internal.flat;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.engine.Statistics;
import io.dhash.internal.engine.Walk;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Slot;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** Puts the parts of this package together. */
public final class FlatEngine extends LongEngine {
  /** A count can be one too high for each writer that changes slots under it, so it is repeated. */
  private static final int COUNTS_BEFORE_FAILING = 3;

  final Words words;
  final Tables tables;

  private final boolean automatic;
  private final Sizing sizing;
  private final ZeroKey zero;
  private final Headcount headcount;
  private final Planner planner;
  private final Upkeep upkeep;
  private final Operations operations;
  private final Autopilot autopilot;

  private FlatEngine(Region region, Settings settings) {
    super(new Heap(region, Prober::new), settings.missingValue());
    automatic = settings.tuning().automatic();
    sizing = new Sizing(region.budget(), settings.tuning().minBuckets(), settings.expectedSize());
    settings.requireRoom(sizing.capacity());
    Mover mover = new Mover();
    words = new Words(missing, Seeds.next());
    zero = new ZeroKey(missing);
    headcount = new Headcount(census, heap.reclaimer(), zero);
    tables = new Tables(this, heap, floods, words, sizing, headcount, mover);
    planner = new Planner(tables, sizing, headcount, floods, automatic);
    upkeep = new Upkeep(heap, tables, planner, sizing, headcount, floods, automatic);
    operations = new Operations(tables, mover, upkeep, sizing, headcount, words);
    autopilot = new Autopilot(tables, planner, sizing, headcount, floods);
    tables.open(new Table.Shape(sizing.floor(), settings.hasher(), settings.seed()));
    if (sizing.floor() > sizing.fitting(0)) {
      heap.bell().ring(); // To have the table faulted in.
    }
  }

  /** Returns an empty engine, or throws and leaves nothing behind. */
  public static FlatEngine open(Settings settings) {
    return inNewRegion(settings, region -> new FlatEngine(region, settings));
  }

  @Override
  public long get(Slot slot, long key) {
    return key == Slots.EMPTY ? zero.get() : operations.get((Prober) slot, key);
  }

  @Override
  public int getAll(Slot slot, long[] keys, long[] values, int from, int to) {
    Prober prober = (Prober) slot;
    FlatShortcut shortcut = tables.shortcut();
    int count = to - from;
    long[] results = prober.results(); // The caller's two arrays may be one.
    long unanswered = shortcut.getAtHomes(prober, keys, from, count, results);
    int found = count;
    for (; unanswered != 0; unanswered &= unanswered - 1) {
      int i = Long.numberOfTrailingZeros(unanswered);
      long key = keys[from + i];
      long value = shortcut.get(key, prober.homes()[i]);
      results[i] = value != Shortcut.UNSURE ? value : get(slot, key);
      found -= results[i] == missing ? 1 : 0;
    }
    System.arraycopy(results, 0, values, from, count);
    return found;
  }

  @Override
  public long put(Slot slot, long key, long value, boolean onlyIfAbsent) {
    if (key != Slots.EMPTY) {
      return operations.put((Prober) slot, key, value, onlyIfAbsent);
    }
    if (!zero.isPresent()) {
      operations.requireRoom();
    }
    return zero.put(value, onlyIfAbsent);
  }

  @Override
  public long update(Slot slot, long key, long expected, long value) {
    return key == Slots.EMPTY
        ? zero.update(expected, value)
        : operations.update((Prober) slot, key, expected, value);
  }

  @Override
  public long size() {
    return headcount.size();
  }

  @Override
  public Walk walk() {
    return new KeyWalk(this, tables, headcount);
  }

  @Override
  public void reseed() {
    new RehashRequest(
            heap,
            tables,
            table ->
                new Table.Shape(
                    sizing.wanted(headcount.ceiling(), table.slots()),
                    table.shape.hasher(),
                    Seeds.next()))
        .complete(1, () -> {});
  }

  @Override
  public void rebuild(long expectedSize, Hasher hasher, int threads) {
    LongSupplier wanted = () -> sizing.fitting(Math.max(expectedSize, headcount.ceiling()));
    Function<Table, Table.Shape> shapeAfter =
        table ->
            new Table.Shape(
                Sizing.reachable(wanted.getAsLong(), table.slots()), hasher, Seeds.next());
    RehashRequest request = new RehashRequest(heap, tables, shapeAfter);
    Rehash done;
    do {
      done = request.complete(threads, () -> sizing.expect(expectedSize));
    } while (done.target.slots() < done.source.slots() && done.target.slots() > wanted.getAsLong());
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
    return IntStream.range(0, COUNTS_BEFORE_FAILING).anyMatch(_ -> size() < capacity())
        && Shortage.await(heap, this::hasPermitsInSight);
  }

  @Override
  protected String describeCapacity() {
    return size() < capacity()
        ? ""
        : "; two tables must fit, and a larger one needs a maxBytes of " + sizing.nextBudget();
  }

  private boolean hasPermitsInSight() {
    Table table = tables.current();
    return table.permits.used() < table.permits.limit || planner.ensurePlan(table);
  }

  @Override
  protected long reshape(Slot slot, long now) {
    upkeep.noteMaintenance(now);
    long delay = autopilot.advance((Prober) slot);
    return automatic ? Math.min(delay, autopilot.decide((Prober) slot, now)) : delay;
  }

  @Override
  public Statistics statistics(Slot slot) {
    Table table = tables.current();
    Rehash rehash = table.moving();
    long longest =
        Math.max(longestRun(slot, table), rehash == null ? 0 : longestRun(slot, rehash.target));
    return statisticsOf(
        table.slots(),
        table.shape.hasher().name(),
        table.generation,
        table.plan() != null,
        Math.clamp(longest, 0, Integer.MAX_VALUE));
  }

  private long longestRun(Slot slot, Table table) {
    long sampled = Math.min(table.slots(), BUCKETS_SAMPLED);
    long longest = 0;
    for (long index = 0; index < sampled; ) {
      long run = table.runFrom(index);
      longest = Math.max(longest, run);
      index += run + 1;
    }
    return sampled < table.slots()
        ? Math.max(longest, floods.measureLastSuspect(key -> table.runFrom(table.home(slot, key))))
        : longest;
  }
}
