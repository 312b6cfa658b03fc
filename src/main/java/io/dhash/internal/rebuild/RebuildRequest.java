package io.dhash.internal.rebuild;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.maintenance.Parking;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.table.TableShape;
import io.dhash.internal.table.ThreadContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code rebuild}. It waits for earlier rebuilds, plans its own, moves the entries, and
 * returns when that rebuild has finished, so it blocks. Each step takes a thread record anew, so
 * that reclamation and a close can proceed between steps. An interrupt does not end the call, and
 * the thread's interrupt status is preserved.
 *
 * @param <T> the engine's table
 */
public final class RebuildRequest<T extends RebuildableTable> {
  private final RebuildCoordinator<T> coordinator;
  private final ResizePolicy<? super T> policy;
  private final NativeAllocator allocator;
  private final Reclaimer reclaimer;

  /** The sequence number of the table that was current when the call began. */
  private final long firstSequence;

  /** The rebuild that this call has planned, once {@link #tryPlan} has succeeded. */
  private @Nullable Rebuild own;

  public RebuildRequest(RebuildCoordinator<T> coordinator) {
    this.coordinator = coordinator;
    this.policy = coordinator.policy;
    this.allocator = coordinator.allocator;
    this.reclaimer = allocator.reclaimer();
    this.firstSequence = coordinator.current().sequence;
  }

  /** Rebuilds with a fresh seed, and the size that suits the entries. */
  public void reseed() {
    run(table -> reseeded(table, sizeThatSuits(table), table.shape.hasher()), 1, () -> {});
  }

  /** Rebuilds with a fresh seed and these settings. */
  public void rebuild(long expectedSize, Hasher hasher, int threads) {
    Rebuild done;
    do {
      done =
          run(
              table -> reseeded(table, sizeFor(table, expectedSize), hasher),
              threads,
              () -> policy.expect(expectedSize));
      // An engine may have to shrink in several stages.
    } while (done.target().buckets() < done.source().buckets()
        && sizeFor(coordinator.current(), expectedSize) < done.target().buckets());
  }

  private long sizeThatSuits(T table) {
    return policy.nextSize(table, coordinator.size());
  }

  private long sizeFor(T table, long expectedSize) {
    return policy.requestedSize(table, expectedSize, coordinator.size());
  }

  private TableShape reseeded(T table, long buckets, Hasher hasher) {
    long seed = coordinator.canChangeHash() ? Seeds.next() : table.shape.seed();
    return new TableShape(buckets, hasher, seed);
  }

  /**
   * Plans a rebuild and sees it to its end, planning again if it is abandoned. Returns it, or
   * throws what a user's hash threw during it.
   */
  private Rebuild run(Function<T, TableShape> successor, int threads, Runnable oncePlanned) {
    if (reclaimer.isInsideUserCode()) {
      throw new IllegalStateException(
          "a hash function, or a callback of read, cannot wait for a rebuild of its own map");
    }

    Rebuild rebuild;
    do {
      rebuild = awaitTurn(successor);
      try {
        oncePlanned.run();
        moveAll(rebuild, threads);
      } finally {
        rebuild.leaveToMaintenance();
        allocator.wakeup().signal();
      }
    } while (!rebuild.equals(rebuild.source().rebuild())); // It was abandoned.
    return switch (rebuild.hashFailure()) {
      case null -> rebuild;
      case RuntimeException unchecked -> throw unchecked;
      case Error error -> throw error;
      case Throwable checked -> throw new IllegalStateException("the hash failed", checked);
    };
  }

  /** Helps earlier rebuilds to their end until this call can plan its own, which it returns. */
  private Rebuild awaitTurn(Function<T, TableShape> successor) {
    own = null;
    while (own == null) {
      T table = coordinator.current();
      Rebuild earlier = table.rebuild();
      if (earlier != null) {
        moveToEnd(earlier);
      } else if (!mayPlan(table, successor.apply(table).buckets())) {
        awaitOldTables();
      } else if (!tryPlan(successor) && !allocator.makeRoom(() -> tryPlan(successor))) {
        throw RegionFull.INSTANCE;
      }
    }
    return own;
  }

  /**
   * Whether the old tables allow a plan. Once another rebuild has gone first, their memory no
   * longer counts, because writers could keep starting rebuilds and make this call wait for ever.
   */
  private boolean mayPlan(T table, long buckets) {
    return table.sequence == firstSequence
        ? coordinator.mayPlan(table, buckets)
        : coordinator.hasFewOldTables();
  }

  private void awaitOldTables() {
    if (!inRecord(allocator::collect)) {
      Parking.parkUninterruptibly(RebuildCoordinator.PAUSE_NANOS);
    }
  }

  /**
   * Tries to plan this call's rebuild. Returns false only if memory is short, and so returns true
   * if another rebuild came first.
   */
  private boolean tryPlan(Function<T, TableShape> successor) {
    return inRecord(
        _ -> {
          T table = coordinator.current();
          own = coordinator.plan(table, successor.apply(table), Cause.REQUEST);
          return table.rebuild() != null || own != null;
        });
  }

  private void moveAll(Rebuild rebuild, int threads) {
    List<Thread> helpers = new ArrayList<>();
    try {
      for (int i = 1; i < threads; i++) {
        helpers.add(Thread.ofPlatform().name("dhash-mover").daemon().start(() -> help(rebuild)));
      }
      moveToEnd(rebuild);
    } finally {
      helpers.forEach(RebuildRequest::joinUninterruptibly);
    }
  }

  private void help(Rebuild rebuild) {
    try {
      while (step(rebuild)) {
        Thread.onSpinWait();
      }
    } catch (IllegalStateException closed) {
      // The map has closed. The caller of rebuild gets the same exception from its own step.
    }
  }

  private void moveToEnd(Rebuild rebuild) {
    while (!coordinator.isOver(rebuild)) {
      if (!step(rebuild)) {
        Parking.parkUninterruptibly(RebuildCoordinator.PAUSE_NANOS);
      }
    }
  }

  /**
   * Helps another thread's rebuild to its end, for a put that needs the memory of the old table.
   * Returns false if this thread has found nothing to do for {@code patienceNanos}.
   */
  public boolean tryFinish(Rebuild rebuild, long patienceNanos) {
    long lastProgress = System.nanoTime();
    while (!coordinator.isOver(rebuild)) {
      if (step(rebuild)) {
        lastProgress = System.nanoTime();
      } else if (System.nanoTime() - lastProgress >= patienceNanos) {
        return coordinator.isOver(rebuild);
      } else {
        Parking.parkUninterruptibly(RebuildCoordinator.PAUSE_NANOS);
      }
    }
    return true;
  }

  private boolean step(Rebuild rebuild) {
    return inRecord(thread -> coordinator.step(thread, rebuild));
  }

  /** Runs the work while holding a thread record. */
  private boolean inRecord(Predicate<ThreadContext> work) {
    ThreadContext thread = (ThreadContext) reclaimer.pin();
    try {
      return work.test(thread);
    } finally {
      reclaimer.unpin(thread);
    }
  }

  private static void joinUninterruptibly(Thread helper) {
    boolean interrupted = false;
    while (helper.isAlive()) {
      try {
        helper.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
