package io.dhash.internal.bytes;

import static io.dhash.internal.engine.FastPath.FALLBACK;

import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.concurrent.atomic.AtomicLong;

/** The engine, seen as a map from fingerprints to {@link Groups}. Its missing value is 0. */
final class Index {
  final DhashEngine engine;
  private final Cells cells;
  private final Hints hints;
  private final long base;

  /** How many more keys there are than fingerprints. */
  private final AtomicLong surplus = new AtomicLong();

  Index(DhashEngine engine, Cells cells, Hints hints) {
    this.hints = hints;
    this.engine = engine;
    this.cells = cells;
    this.base = engine.allocator().region().base();
  }

  long size() {
    return engine.size() + surplus.get();
  }

  /** Returns the fingerprint's group, or 0. */
  long get(ThreadRecord thread, long fingerprint) {
    long place = hints.placeOf(fingerprint);
    long value = Hints.confirm(place, Hints.guess(place), engine.fastPath().get(fingerprint));
    return groupOf(value != FALLBACK ? value : engine.get(thread, fingerprint));
  }

  /** The group that a value of the engine stands for. */
  long groupOf(long value) {
    return value == 0 ? 0 : base + value;
  }

  /**
   * Exchanges one record for another, if the fingerprint still has {@code group}, and returns
   * whether it did. Either record may be 0. The caller retires whichever record ends up outside the
   * index. There is no ABA problem, since no address is reused while the caller holds its thread
   * record.
   *
   * @throws AllocationFailure if there is no memory; nothing has changed then
   */
  boolean swap(ThreadRecord thread, long fingerprint, long group, long leaving, long joining) {
    if (group == 0) {
      cells.requireRoomForKey();
    }
    long next = Groups.replacing(cells, thread, group, leaving, joining);
    // As in SizeCounter, a key is counted before it appears, and uncounted only after it has gone.
    int change = Groups.isBundle(group | next) ? Long.signum(joining) - Long.signum(leaving) : 0;
    if (change > 0) {
      surplus.incrementAndGet();
    }
    boolean swapped = false;
    try {
      swapped = compareAndSet(thread, fingerprint, group, next);
    } catch (RuntimeException failure) {
      Groups.retire(cells, thread, next);
      throw failure instanceof RegionFull ? new AllocationFailure(engine::makeRoom) : failure;
    } finally {
      if (swapped ? change < 0 : change > 0) {
        surplus.decrementAndGet();
      }
    }
    Groups.retire(cells, thread, swapped ? group : next);
    if (swapped && Groups.isRecord(next)) {
      Hints.set(hints.placeOf(fingerprint), next - base);
    }
    return swapped;
  }

  private boolean compareAndSet(ThreadRecord thread, long fingerprint, long group, long next) {
    long value = next == 0 ? 0 : next - base;
    FastPath fastPath = engine.fastPath();
    if (group == 0) {
      long found = fastPath.put(thread, fingerprint, value, /* onlyIfAbsent= */ true);
      return (found != FALLBACK ? found : engine.put(thread, fingerprint, value, true)) == 0;
    }
    long expected = group - base;
    long found = fastPath.update(thread, fingerprint, expected, value);
    return (found != FALLBACK ? found : engine.update(thread, fingerprint, expected, value))
        == expected;
  }
}
