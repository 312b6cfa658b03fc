package io.dhash.internal.flat;

import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.reclaim.Slot;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** An array of {@link Slots} under one hash, probed linearly. One is always empty (F4). */
final class Table {
  private static final AtomicReferenceFieldUpdater<Table, @Nullable Rehash> PLAN =
      AtomicReferenceFieldUpdater.newUpdater(Table.class, Rehash.class, "plan");

  final Shape shape;

  /** How many tables came before this one. */
  final long generation;

  final Pages pages;
  final Permits permits;

  private final long address;
  private final long mask;
  private final int shift;
  private final boolean fast;
  private final long seed;
  private final FloodWatch floods;

  /** The keys for which the user's hash threw as they moved here. The default hash places them. */
  private final Set<Long> strays = new ConcurrentSkipListSet<>();

  private volatile boolean hasStrays;
  private volatile @Nullable Rehash plan;

  /** {@code slots} is a power of two. */
  record Shape(long slots, Hasher hasher, long seed) {
    long bytes() {
      return slots * Slots.BYTES;
    }

    int shift() {
      return Long.SIZE - Long.numberOfTrailingZeros(slots);
    }

    /** {@link Table#home} for any key but a stray, without the table and its shortcuts. */
    long home(Slot caller, long key) {
      long hash =
          hasher.isCustom()
              ? caller.callOut(hasher.function(), key, seed)
              : hasher.function().applyAsLong(key, seed);
      return (hasher.id() == Hasher.FAST.id() ? hash : Hasher.spread(hash)) >>> shift();
    }
  }

  Table(Shape shape, long generation, Pages pages, FloodWatch floods) {
    this.shape = shape;
    this.generation = generation;
    this.pages = pages;
    this.floods = floods;
    this.permits = new Permits(shape.slots);
    this.address = pages.address;
    this.mask = shape.slots - 1;
    this.shift = shape.shift();
    this.fast = shape.hasher.equals(Hasher.FAST);
    this.seed = shape.seed;
  }

  long slots() {
    return mask + 1;
  }

  /** The address of a slot. The index wraps around. */
  long slot(long index) {
    return address + (index & mask) * Slots.BYTES;
  }

  boolean usesFastHash() {
    return fast;
  }

  /** The index at which the search for a key begins. It reads no native memory. */
  long home(Slot caller, long key) {
    return fast || (hasStrays && strays.contains(key)) ? fastHome(key) : shape.home(caller, key);
  }

  long fastHome(long key) {
    return FastHash.topBits(key, seed) >>> shift;
  }

  /** Makes {@link #fastHome} the key's home, before any operation on it comes to this table. */
  void adoptStray(long key) {
    strays.add(key);
    hasStrays = true;
  }

  /** Returns the key's slot, or else the complement of the empty slot that ended the search. */
  long find(long key, long home) {
    long checkpoint = home + FloodWatch.SUSPICIOUS_LENGTH;
    for (long index = home; ; index++) {
      long slot = slot(index);
      long found = Slots.key(slot);
      if (found == key) {
        return slot;
      }
      if (found == Slots.EMPTY) {
        return ~slot;
      }
      // The limit takes a division, which at every slot of a flood would cost more than the search.
      if (index == checkpoint) {
        checkpoint = home + permits.longestRun();
        if (checkpoint <= index) {
          floods.suspect(key);
        }
      }
    }
  }

  /** The number of claimed slots from {@code start} to the next empty one. */
  long runFrom(long start) {
    long index = start;
    while (Slots.key(slot(index)) != Slots.EMPTY) {
      index++;
    }
    return index - start;
  }

  /** The rehash of this table, at any stage. */
  @Nullable Rehash plan() {
    return plan;
  }

  boolean replacePlan(@Nullable Rehash seen, @Nullable Rehash next) {
    return PLAN.compareAndSet(this, seen, next);
  }

  /** The rehash of this table, if slots may have moved. Once there is one, it stays. */
  @Nullable Rehash moving() {
    Rehash rehash = plan;
    return rehash != null && rehash.isMoving() ? rehash : null;
  }

  /**
   * Gives an absent key a value and counts it. Returns false if the search must begin again.
   *
   * @param claimed whether the slot has the key. If not, the caller has spent a permit.
   */
  boolean tryAdd(Prober prober, long key, long slot, boolean claimed, long vacant, long next) {
    prober.announceAdding();
    try {
      boolean added =
          (claimed || Slots.claim(slot, key)) && admitsKeys() && Slots.casWord(slot, vacant, next);
      if (added) {
        prober.count(1);
      }
      return added;
    } finally {
      prober.releaseAdding();
    }
  }

  /** Whether a writer may add a key that it has announced, and whose slot is claimed (F2). */
  private boolean admitsKeys() {
    Rehash rehash = plan;
    return rehash == null || !rehash.settle();
  }
}
