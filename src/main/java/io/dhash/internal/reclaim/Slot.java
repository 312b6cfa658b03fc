package io.dhash.internal.reclaim;

import io.dhash.internal.memory.Padding;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A thread's licence to touch a map's native memory, and a place for what it needs while there.
 *
 * <p>A slot belongs to whoever pinned it, until they unpin it. Its plain fields, and those of its
 * subclass, pass from one holder to the next through {@link #state}. Slots are on the heap so that
 * they can be tried after the memory is gone.
 */
public abstract class Slot extends Padding {
  static final long FREE = 0;

  private static final VarHandle STATE = Fields.handle(MethodHandles.lookup(), "state", long.class);
  private static final VarHandle LEASE =
      Fields.handle(MethodHandles.lookup(), "lease", Lease.class);

  /** {@link #FREE}, or an epoch that began before the holder took hold of anything it now holds. */
  volatile long state;

  /** The lease that keeps this slot between calls. */
  volatile @Nullable Lease lease;

  /** The holder, while it runs a user's code. Other threads read it only to name it in reports. */
  @Nullable Thread caller;

  /** Indexed by {@link Slabs#id}. Other threads read it only for statistics. */
  @Nullable CellCache[] caches = {};

  /** What a layer above the engine keeps for the slot's holders. */
  public @Nullable Object attachment;

  /** The first of them, which serves every insert and removal. */
  private @Nullable CellCache firstCache;

  /**
   * Runs a user's function in the middle of an operation. If the function calls the map, that call
   * gets another slot, and cannot end this one's hold.
   */
  public final long callOut(LongBinaryOperator function, long left, long right) {
    Lease holder = lease;
    if (holder != null) {
      holder.recall();
    }
    caller = Thread.currentThread();
    try {
      return function.applyAsLong(left, right);
    } finally {
      caller = null;
    }
  }

  final boolean tryPin(long epoch) {
    return STATE.compareAndSet(this, FREE, epoch);
  }

  /** Ends the holder's use of everything that it has read so far. */
  final void announce(long epochOrFree) {
    STATE.setRelease(this, epochOrFree);
  }

  /** Of the threads that try to end a lease, one succeeds, and then holds the slot. */
  final boolean tryEnd(Lease ending) {
    return LEASE.compareAndSet(this, ending, (Lease) null);
  }

  /** Whether a cell of the heap's first {@link Slabs} is at hand. */
  public final boolean hasFirstCell() {
    CellCache first = firstCache;
    return first != null && first.hasReady();
  }

  /** Allocates the cell that {@link #hasFirstCell} has found. */
  public final long takeFirstCell() {
    return Objects.requireNonNull(firstCache).allocate();
  }

  final CellCache cacheFor(Slabs slabs) {
    CellCache first = firstCache;
    if (first != null && slabs.id() == 0) {
      return first;
    }
    CellCache cache = slabs.id() < caches.length ? caches[slabs.id()] : null;
    return cache != null ? cache : addCache(slabs);
  }

  private CellCache addCache(Slabs slabs) {
    CellCache cache = slabs.newCache();
    @Nullable CellCache[] more = Arrays.copyOf(caches, Math.max(caches.length, slabs.id() + 1));
    more[slabs.id()] = cache;
    caches = more;
    firstCache = more[0];
    return cache;
  }

  /** The name of the thread that holds this slot, as far as it is known. */
  final String holderName() {
    Lease holder = lease;
    Thread thread = holder != null ? holder.owner() : caller;
    if (thread == null) {
      return "a thread paused inside a call";
    }
    return thread.getName().isEmpty() ? thread.toString() : thread.getName();
  }
}
