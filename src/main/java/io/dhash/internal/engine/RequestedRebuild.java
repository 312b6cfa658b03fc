package io.dhash.internal.engine;

import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Slot;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code rebuild}: waits for its turn, moves the entries, and waits for the end. Each
 * step has a slot of its own, so that reclamation and a close can pass.
 *
 * @param <P> the engine's plan of one rebuild
 */
public abstract class RequestedRebuild<P extends Plan> {
  /** How long to sleep while there is nothing that this thread can do. */
  public static final long PAUSE_NANOS = 100_000;

  protected final Heap heap;

  private final Reclaimer reclaimer;
  private @Nullable P own;
  private boolean interrupted;

  protected RequestedRebuild(Heap heap) {
    this.heap = heap;
    this.reclaimer = heap.reclaimer();
  }

  /** The rebuild that is planned or under way, whoever asked for it. */
  protected abstract @Nullable P pending();

  /** Whether the old tables that readers still hold leave room for the new one. */
  protected abstract boolean mayPlan();

  /** Returns the plan, or null if memory is short or another came first. */
  protected abstract @Nullable P plan();

  /** Does a bounded share of the work, and returns whether there was any for this thread. */
  protected abstract boolean step(Slot slot, P plan);

  protected abstract boolean isOver(P plan);

  /** Reclaims until {@code enough} holds, and returns false if it will not. */
  protected boolean makeRoom(BooleanSupplier enough) {
    return heap.makeRoom(enough);
  }

  /** Returns when the rebuild is over. An interrupt does not end it, and is kept for the caller. */
  public final P run(int threads, Runnable oncePlanned) {
    if (reclaimer.isInsideCallOut()) {
      throw new IllegalStateException(
          "a hash function, or a callback of read, cannot wait for a rebuild of its own map");
    }
    reclaimer.idleOwnLeases();
    try {
      P plan = awaitTurn();
      try {
        oncePlanned.run();
        moveAll(plan, threads);
        return plan;
      } finally {
        plan.leaveToMaintenance();
        heap.bell().ring();
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private P awaitTurn() {
    own = null;
    while (own == null) {
      P earlier = pending();
      if (earlier != null) {
        moveToEnd(earlier);
      } else if (!mayPlan()) {
        awaitOldTables();
      } else if (!tryPlan() && !makeRoom(this::tryPlan)) {
        throw RegionFull.INSTANCE;
      }
    }
    return own;
  }

  private void awaitOldTables() {
    Slot slot = reclaimer.pin();
    boolean freedSome;
    try {
      freedSome = heap.collect(slot);
    } finally {
      reclaimer.unpin(slot);
    }
    if (!freedSome) {
      pause();
    }
  }

  /** Returns false only if memory is short. */
  private boolean tryPlan() {
    Slot slot = reclaimer.pin();
    try {
      own = plan();
      return own != null || pending() != null;
    } finally {
      reclaimer.unpin(slot);
    }
  }

  private void moveAll(P plan, int threads) {
    List<Thread> helpers = new ArrayList<>();
    try {
      for (int i = 1; i < threads; i++) {
        helpers.add(Thread.ofPlatform().name("dhash-mover").daemon().start(() -> help(plan)));
      }
      moveToEnd(plan);
    } finally {
      helpers.forEach(this::join);
    }
  }

  private void help(P plan) {
    try {
      while (!isOver(plan) && stepInSlot(plan)) {
        Thread.onSpinWait();
      }
    } catch (RuntimeException closedOrFromUsersHash) {
      // The work is still there, and the caller of rebuild meets the same failure.
    }
  }

  private void moveToEnd(P plan) {
    while (!isOver(plan)) {
      if (!stepInSlot(plan)) {
        pause();
      }
    }
  }

  private boolean stepInSlot(P plan) {
    Slot slot = reclaimer.pin();
    try {
      return step(slot, plan);
    } finally {
      reclaimer.unpin(slot);
    }
  }

  private void pause() {
    interrupted |= Thread.interrupted();
    LockSupport.parkNanos(PAUSE_NANOS);
  }

  private void join(Thread helper) {
    while (helper.isAlive()) {
      try {
        helper.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
  }
}
