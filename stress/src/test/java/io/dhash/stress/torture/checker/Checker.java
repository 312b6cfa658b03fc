package io.dhash.stress.torture.checker;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Registration;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.reclaim.Validator;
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
  /** Hears the events while no map is being checked. It adopts no allocator. */
  static final Checker IDLE = new Checker(null);

  private static volatile Checker active = IDLE;

  final Shadow shadow = new Shadow();
  final LongAdder reuses = new LongAdder();

  final LongAdder withdrawals = new LongAdder();
  private final AtomicReference<Violation> firstViolation = new AtomicReference<>();
  private final Thread opener;
  private volatile NativeAllocator allocator;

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

  NativeAllocator allocator() {
    return allocator;
  }

  Violation firstViolation() {
    return firstViolation.get();
  }

  public void allocatorCreated(NativeAllocator created) {
    if (allocator == null && Thread.currentThread().equals(opener)) {
      allocator = created;
    }
  }

  public void callBegan(Reclaimer reclaimer, ThreadRecord thread) {
    if (thread != null && allocator != null && allocator.reclaimer().equals(reclaimer)) {
      check(() -> shadow.enter(thread));
    }
  }

  public void callEnding(ThreadRecord thread) {
    shadow.leave(thread);
  }

  public void unpinning(ThreadRecord thread) {
    if (allocator != null) {
      check(() -> shadow.unpin(thread));
    }
  }

  public void pinned(ThreadRecord thread) {
    shadow.pin(thread);
  }

  public void withdrawing() {
    withdrawals.increment();
  }

  public void lookupBeginning(Validator validator) {
    if (isOwn(validator)) {
      shadow.enterLookup();
    }
  }

  public boolean isInLookup() {
    return shadow.isInLookup();
  }

  public void lookupEnded(Validator validator, long result, Throwable thrown) {
    boolean answered = thrown == null && result != FastPath.FALLBACK;
    if (isOwn(validator)) {
      check(() -> shadow.leaveLookup(answered));
    }
  }

  /** No test looks keys up through a handle of another map while it checks this one. */
  private boolean isOwn(Validator validator) {
    return allocator != null
        && (validator instanceof Registration || allocator.reclaimer().equals(validator));
  }

  public void quiescing(ThreadRecord thread) {
    if (shadow.leave(thread)) {
      shadow.enter(thread);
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

  public void retiringBlock(Reclaimer reclaimer, long address) {
    if (allocator != null && allocator.reclaimer().equals(reclaimer)) {
      check(() -> shadow.retireBlock(address));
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
    if (allocator != null && allocator.reclaimer().equals(reclaimer)) {
      check(() -> shadow.cell(slabs, cell).supply());
    }
  }

  public void cellAllocated(Reclaimer reclaimer, Slabs slabs, long cell) {
    if (allocator != null && allocator.reclaimer().equals(reclaimer)) {
      check(() -> reuses.add(shadow.cell(slabs, cell).allocate() ? 1 : 0));
    }
  }

  public void retiringCell(NativeAllocator owner, Slabs slabs, long cell) {
    check(owner.region(), () -> shadow.retireCell(slabs, cell));
  }

  public void freeingCell(NativeAllocator owner, Slabs slabs, long cell) {
    check(owner.region(), () -> shadow.cell(slabs, cell).free());
  }

  private void check(Region region, Runnable event) {
    if (allocator != null && allocator.region().equals(region)) {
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
