package io.dhash.internal.reclaim;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The slots of one map. A thread starts looking at the one that its id points to, so it needs no
 * registration and usually gets the same slot again. Plain calls take even slots, and leases and
 * maintenance odd ones, so that a call never searches among slots that are held for long.
 * Lock-free.
 *
 * <p>{@link Reclaimer} extends this, rather than holding one, to save each call a load.
 */
abstract class SlotTable {
  private static final VarHandle SLOTS =
      Fields.handle(MethodHandles.lookup(), "slots", Slot[].class);

  private static final int FIRST_LENGTH = 4;

  /** Up to here, two threads that meet at a slot are reason enough to grow. */
  private static final int ROOMY_LENGTH = 16 * Runtime.getRuntime().availableProcessors();

  /** Bounds what each grace period scans. Leases that find no slot make plain calls. */
  private static final int MAX_LENGTH_FOR_LEASES = 2048;

  private static final int PROBES_AT_MAX_LENGTH = 32;

  private final Supplier<Slot> factory;
  private volatile Slot[] slots = {};
  private volatile boolean visited;

  SlotTable(Supplier<Slot> factory) {
    this.factory = factory;
    grow(slots);
  }

  /** Every slot that has ever been pinned. Do not change the array. */
  public final Slot[] slots() {
    return slots;
  }

  /**
   * Says whether maintenance is in the slots. Meeting it there is no sign of too few, and to grow
   * for it would make a lone thread's calls allocate.
   */
  public final void setVisited(boolean byMaintenance) {
    visited = byMaintenance;
  }

  final Slot pinEven(long epoch) {
    Slot[] seen = slots;
    Slot home = seen[home() & (seen.length - 1)];
    return home.tryPin(epoch) ? home : pinElsewhere(epoch);
  }

  private Slot pinElsewhere(long epoch) {
    while (true) {
      Slot[] seen = slots;
      // Home is tried again, since a visit may have ended between the first try and this load.
      boolean mayShare = visited || seen.length >= ROOMY_LENGTH;
      Slot slot = probe(seen, home(), 1, epoch);
      if (slot == null && (mayShare || visited)) {
        slot = probe(seen, home(), seen.length / 2, epoch);
      }
      if (slot == null) {
        grow(seen);
        slot = probe(slots, home(), seen.length, epoch);
      }
      if (slot != null) {
        return slot;
      }
    }
  }

  /** Returns null if too many leases are online. */
  final @Nullable Slot pinOdd(long epoch) {
    while (true) {
      Slot[] seen = slots;
      boolean atMax = seen.length >= MAX_LENGTH_FOR_LEASES;
      Slot slot = probe(seen, home() + 1, atMax ? PROBES_AT_MAX_LENGTH : seen.length / 2, epoch);
      if (slot != null || atMax) {
        return slot;
      }
      grow(seen);
    }
  }

  private static int home() {
    return 2 * (int) Thread.currentThread().threadId();
  }

  private static @Nullable Slot probe(Slot[] among, int start, int count, long epoch) {
    for (int i = 0; i < count; i++) {
      Slot slot = among[(start + 2 * i) & (among.length - 1)];
      if (slot.state == Slot.FREE && slot.tryPin(epoch)) {
        return slot;
      }
    }
    return null;
  }

  private void grow(Slot[] seen) {
    Slot[] more = Arrays.copyOf(seen, Math.max(FIRST_LENGTH, 2 * seen.length));
    for (int i = seen.length; i < more.length; i++) {
      more[i] = factory.get();
    }
    SLOTS.compareAndSet(this, seen, more);
  }
}
