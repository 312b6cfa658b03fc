package io.dhash.internal.table;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Reclaimer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One call of {@code rebuild}: waits for its turn, moves the nodes, and waits for the end. */
final class RequestedRebuild {
  private final Heap heap;
  private final Reclaimer reclaimer;
  private final DynamicTable tables;
  private final Rebuilder rebuilder;
  private final Function<Table, Table.Shape> shapeAfter;
  private @Nullable Rebuild own;
  private boolean interrupted;

  RequestedRebuild(
      Heap heap,
      DynamicTable tables,
      Rebuilder rebuilder,
      Function<Table, Table.Shape> shapeAfter) {
    this.heap = heap;
    this.reclaimer = heap.reclaimer();
    this.tables = tables;
    this.rebuilder = rebuilder;
    this.shapeAfter = shapeAfter;
  }

  /** Returns when the rebuild is done. An interrupt does not end it, and is kept for the caller. */
  void run(int threads, Runnable oncePlanned) {
    if (reclaimer.isInsideCallOut()) {
      throw new IllegalStateException("a hash function cannot wait for a rebuild of its own map");
    }
    reclaimer.idleOwnLeases();
    try {
      Rebuild rebuild = awaitTurn();
      try {
        oncePlanned.run();
        moveAll(rebuild, threads);
      } finally {
        rebuild.leaveToMaintenance();
        heap.bell().ring();
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private Rebuild awaitTurn() {
    while (own == null) {
      Rebuild earlier = tables.current().plannedRebuild();
      if (earlier != null) {
        moveToEnd(earlier);
      } else if (!awaitOldTables()) {
        pause();
      } else if (!tryPlan() && !heap.makeRoom(this::tryPlan)) {
        throw RegionFull.INSTANCE;
      }
    }
    return own;
  }

  /** Frees the old tables that it can, and returns whether there is room for another. */
  private boolean awaitOldTables() {
    Visitor visitor = (Visitor) reclaimer.pin();
    try {
      Table table = tables.current();
      long buckets = shapeAfter.apply(table).buckets();
      boolean more = true;
      while (more && !rebuilder.mayPlan(table, buckets)) {
        more = heap.collect(visitor);
      }
      return rebuilder.mayPlan(table, buckets);
    } finally {
      reclaimer.unpin(visitor);
    }
  }

  /** Returns false only if memory is short. */
  private boolean tryPlan() {
    Visitor visitor = (Visitor) reclaimer.pin();
    try {
      Table table = tables.current();
      own = rebuilder.plan(table, shapeAfter.apply(table), Cause.REQUEST);
      return table.plannedRebuild() != null;
    } finally {
      reclaimer.unpin(visitor);
    }
  }

  private void moveAll(Rebuild rebuild, int threads) {
    List<Thread> helpers = new ArrayList<>();
    try {
      for (int i = 1; i < threads; i++) {
        helpers.add(Thread.ofPlatform().name("dhash-mover").daemon().start(() -> help(rebuild)));
      }
      moveToEnd(rebuild);
    } finally {
      helpers.forEach(this::join);
    }
  }

  private void help(Rebuild rebuild) {
    try {
      while (rebuilder.step(rebuild)) {
        Thread.onSpinWait();
      }
    } catch (RuntimeException closedOrFromUsersHash) {
      // The lane is open again, and the caller of rebuild meets the same failure.
    }
  }

  private void moveToEnd(Rebuild rebuild) {
    while (!rebuilder.isFinished(rebuild)) {
      if (!rebuilder.step(rebuild)) {
        pause();
      }
    }
  }

  private void pause() {
    interrupted |= Thread.interrupted();
    LockSupport.parkNanos(Rebuilder.PAUSE_NANOS);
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
