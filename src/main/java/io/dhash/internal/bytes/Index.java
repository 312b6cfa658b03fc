package io.dhash.internal.bytes;

import static io.dhash.internal.engine.Shortcut.UNSURE;

import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Slot;
import io.dhash.internal.table.DhashEngine;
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
    this.base = engine.heap().region().base();
  }

  long size() {
    return Math.max(0, engine.size() + surplus.get());
  }

  long get(Slot slot, long fingerprint) {
    long place = hints.placeOf(fingerprint);
    long value = Hints.confirm(place, Hints.guess(place), engine.shortcut().get(fingerprint));
    return groupOf(value != UNSURE ? value : engine.get(slot, fingerprint));
  }

  /** The group that a value of the engine stands for. */
  long groupOf(long value) {
    return value == 0 ? 0 : base + value;
  }

  /**
   * Exchanges one record for another, if the fingerprint still has {@code group}. Either record may
   * be 0, and the caller retires whichever is left out. No address is reused while the caller holds
   * its slot, so an equal group is the same group.
   *
   * @throws Shortage if there is no memory; nothing has changed then
   */
  boolean swap(Slot slot, long fingerprint, long group, long leaving, long joining) {
    if (group == 0) {
      cells.requireRoomForKey();
    }
    long next = Groups.replacing(cells, slot, group, leaving, joining);
    boolean swapped;
    try {
      swapped = compareAndSet(slot, fingerprint, group, next);
    } catch (RuntimeException failure) {
      Groups.retire(cells, slot, next);
      throw failure instanceof RegionFull ? new Shortage(engine::makeRoom) : failure;
    }
    Groups.retire(cells, slot, swapped ? group : next);
    if (swapped && Groups.isRecord(next)) {
      Hints.set(hints.placeOf(fingerprint), next - base);
    }
    if (swapped && Groups.isBundle(group | next)) {
      surplus.addAndGet(Long.signum(joining) - Long.signum(leaving));
    }
    return swapped;
  }

  private boolean compareAndSet(Slot slot, long fingerprint, long group, long next) {
    long value = next == 0 ? 0 : next - base;
    Shortcut shortcut = engine.shortcut();
    if (group == 0) {
      long found = shortcut.put(slot, fingerprint, value, /* onlyIfAbsent= */ true);
      return (found != UNSURE ? found : engine.put(slot, fingerprint, value, true)) == 0;
    }
    long expected = group - base;
    long found = shortcut.update(slot, fingerprint, expected, value);
    return (found != UNSURE ? found : engine.update(slot, fingerprint, expected, value))
        == expected;
  }
}
