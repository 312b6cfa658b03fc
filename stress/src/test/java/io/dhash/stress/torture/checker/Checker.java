package io.dhash.stress.torture.checker;

import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Slabs;
import io.dhash.internal.reclaim.Slot;
import io.dhash.stress.seam.Probe;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;

/**
 * Receives the events of every map in the JVM, and applies those of one map to its {@link Shadow}.
 * It keeps the first violation, since the library's background threads swallow what they catch.
 *
 * <p>The public members are for the {@link Hooks}, whose code runs inside the library's classes.
 */
public final class Checker implements Probe {
  /** Hears the events while no map is being checked. It adopts no heap. */
  static final Checker IDLE = new Checker(null);

  private static volatile Checker active = IDLE;

  final Shadow shadow = new Shadow();
  final LongAdder reuses = new LongAdder();
  private final AtomicReference<Violation> firstViolation = new AtomicReference<>();
  private final Thread opener;
  private volatile Heap heap;

  /** Checks the next map that {@code opener} builds. */
  Checker(Thread opener) {
    this.opener = opener;
  }

  public static Checker active() {
    return active;
  }

  void activate() {
    active = this;
  }

  Heap heap() {
    return heap;
  }

  Violation firstViolation() {
    return firstViolation.get();
  }

  public void heapCreated(Heap created) {
    if (heap == null && Thread.currentThread().equals(opener)) {
      heap = created;
    }
  }

  public void callBegan(Reclaimer reclaimer, Slot slot) {
    if (slot != null && heap != null && heap.reclaimer().equals(reclaimer)) {
      shadow.enter(slot);
    }
  }

  /** A handle that is online takes the shortcut without entering its lease. */
  public void shortcutBeginning(Object shortcut) {
    if (heap != null) {
      shadow.enter(shortcut);
    }
  }

  public void callEnding(Object slotOrShortcut) {
    shadow.leave(slotOrShortcut);
  }

  public void quiescing(Slot slot) {
    if (shadow.leave(slot)) {
      shadow.enter(slot);
    }
  }

  @Override
  public void before(Access access, long address, long value) {
    // Adding 0 is how old kernels are made to fault pages in, even those of a spare slab.
    if (access != Access.ADD || value != 0) {
      check(() -> shadow.access(access, address));
    }
  }

  public void blockAllocated(Region region, long address, long bytes) {
    if (address != 0) {
      check(region, () -> shadow.allocateBlock(address, region.blockSize(bytes)));
    }
  }

  public void freeingBlock(Region region, long address, long bytes) {
    check(region, () -> shadow.freeBlock(address, region.blockSize(bytes)));
  }

  public void discarding(Region region, long address) {
    check(region, () -> shadow.blockAt(address).requireUnvisited("discarded"));
  }

  public void closing(Region region) {
    check(region, shadow::close);
  }

  public void supplyingCell(Reclaimer reclaimer, Slabs slabs, long cell) {
    if (heap != null && heap.reclaimer().equals(reclaimer)) {
      check(() -> shadow.cell(slabs, cell).supply());
    }
  }

  public void cellAllocated(Reclaimer reclaimer, Slabs slabs, long cell) {
    if (heap != null && heap.reclaimer().equals(reclaimer)) {
      check(() -> reuses.add(shadow.cell(slabs, cell).allocate() ? 1 : 0));
    }
  }

  public void retiringCell(Heap owner, Slabs slabs, long cell) {
    check(owner.region(), () -> shadow.cell(slabs, cell).retire());
  }

  public void freeingCell(Heap owner, Slabs slabs, long cell) {
    check(owner.region(), () -> shadow.cell(slabs, cell).free());
  }

  private void check(Region region, Runnable event) {
    if (heap != null && heap.region().equals(region)) {
      check(event);
    }
  }

  private void check(Runnable event) {
    try {
      event.run();
    } catch (Violation violation) {
      firstViolation.compareAndSet(null, violation);
      throw violation;
    }
  }
}
