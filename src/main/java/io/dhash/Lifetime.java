package io.dhash;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.maintenance.Chore;
import io.dhash.internal.maintenance.Scheduler;
import io.dhash.internal.maintenance.SharedThread;
import io.dhash.internal.memory.NativeAccess;
import java.lang.ref.Reference;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an engine open and maintained until its map is closed or becomes unreachable. Only the map
 * refers to this object; the maintenance thread refers to the engine alone.
 */
final class Lifetime {
  /** Empty once the memory is freed, so that the JDK's cleaner no longer reaches the engine. */
  private final AtomicReference<@Nullable Runnable> shutdown = new AtomicReference<>();

  private final Object token;

  Lifetime(LongEngine engine, Chore chore, @Nullable Maintenance maintenance) {
    token = NativeAccess.whenUnreachable(runOnce(shutdown));
    shutdown.set(engine::close);
    if (maintenance != null) {
      shutdown.set(maintain(engine, chore, maintenance.scheduler(), () -> {}));
    } else {
      SharedThread shared = SharedThread.acquire();
      shutdown.set(maintain(engine, chore, shared.scheduler(), shared::release));
    }
  }

  void end() {
    try {
      runOnce(shutdown).run();
    } finally {
      Reference.reachabilityFence(token);
    }
  }

  private Runnable maintain(
      LongEngine engine, Chore chore, Scheduler scheduler, Runnable afterwards) {
    scheduler.add(engine.bell(), chore);
    // The cleaner holds the result, which therefore must not refer to this object.
    AtomicReference<@Nullable Runnable> pending = shutdown;
    return () -> {
      scheduler.remove(engine.bell());
      close(engine, pending);
      afterwards.run();
    };
  }

  /** A handle that is online keeps the memory. If it is dropped, only another close can tell. */
  private static void close(LongEngine engine, AtomicReference<@Nullable Runnable> pending) {
    engine.close();
    if (!engine.reclaimer().hasFreedRegion()) {
      pending.set(() -> close(engine, pending));
    }
  }

  private static Runnable runOnce(AtomicReference<@Nullable Runnable> pending) {
    return () -> {
      Runnable action = pending.getAndSet(null);
      if (action != null) {
        action.run();
      }
    };
  }
}
