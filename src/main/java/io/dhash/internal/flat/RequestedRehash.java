package io.dhash.internal.flat;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Reclaimer;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One call of {@code rebuild}. It waits only for memory, never for another mover. */
final class RequestedRehash {
  private static final long PAUSE_NANOS = 100_000;

  private final Heap heap;
  private final Reclaimer reclaimer;
  private final Tables tables;
  private final Function<Table, Table.Shape> shapeAfter;
  private @Nullable Rehash own;
  private boolean interrupted;

  RequestedRehash(Heap heap, Tables tables, Function<Table, Table.Shape> shapeAfter) {
    this.heap = heap;
    this.reclaimer = heap.reclaimer();
    this.tables = tables;
    this.shapeAfter = shapeAfter;
  }

  /** Returns when the rehash is done. An interrupt does not end it, and is kept for the caller. */
  void run(int threads, Runnable oncePlanned) {
    if (reclaimer.isInsideCallOut()) {
      throw new IllegalStateException("a hash function cannot wait for a rebuild of its own map");
    }
    reclaimer.idleOwnLeases();
    try {
      Rehash rehash;
      do {
        rehash = awaitTurn();
        try {
          oncePlanned.run();
          moveAll(rehash, threads);
        } finally {
          rehash.leaveToMaintenance();
          heap.bell().ring();
        }
      } while (!rehash.isMoving()); // It was abandoned, since the map grew meanwhile.
      rethrow(rehash.hashFailure());
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private Rehash awaitTurn() {
    own = null;
    long first = tables.current().generation;
    while (own == null) {
      Table table = tables.current();
      Rehash earlier = table.plan();
      if (earlier != null) {
        moveToEnd(earlier);
      } else if (table.generation == first
          && !tables.mayPlan(table, shapeAfter.apply(table).slots())) {
        // Only until somebody else rehashes: writers could keep the old tables coming for ever.
        awaitOldTables();
      } else if (!tryPlan() && !Shortage.await(heap, this::tryPlan)) {
        throw RegionFull.INSTANCE;
      }
    }
    return own;
  }

  private void awaitOldTables() {
    Prober prober = (Prober) reclaimer.pin();
    boolean freedSome;
    try {
      freedSome = heap.collect(prober);
    } finally {
      reclaimer.unpin(prober);
    }
    if (!freedSome) {
      interrupted |= Thread.interrupted();
      LockSupport.parkNanos(PAUSE_NANOS);
    }
  }

  /** Returns false only if memory is short. */
  private boolean tryPlan() {
    Prober prober = (Prober) reclaimer.pin();
    try {
      Table table = tables.current();
      own = tables.plan(table, shapeAfter.apply(table), Cause.REQUEST);
      return own != null || table.plan() != null;
    } finally {
      reclaimer.unpin(prober);
    }
  }

  private void moveAll(Rehash rehash, int threads) {
    Thread.Builder movers = Thread.ofPlatform().name("dhash-mover").daemon();
    var helpers =
        Stream.generate(() -> movers.start(() -> help(rehash))).limit(threads - 1L).toList();
    try {
      moveToEnd(rehash);
    } finally {
      helpers.forEach(this::join);
    }
  }

  private void help(Rehash rehash) {
    try {
      moveToEnd(rehash);
    } catch (IllegalStateException closed) {
      // The caller of rebuild meets the same failure.
    }
  }

  /** Each step has a slot of its own, so that reclamation and a close can pass. */
  private void moveToEnd(Rehash rehash) {
    while (!tables.isOver(rehash)) {
      Prober prober = (Prober) reclaimer.pin();
      try {
        tables.step(prober, rehash);
      } finally {
        reclaimer.unpin(prober);
      }
    }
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

  private static void rethrow(@Nullable Throwable failure) {
    switch (failure) {
      case null -> {}
      case RuntimeException unchecked -> throw unchecked;
      case Error error -> throw error;
      default -> throw new IllegalStateException("the hash failed", failure);
    }
  }
}
