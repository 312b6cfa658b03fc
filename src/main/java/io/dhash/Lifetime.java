package io.dhash;

import io.dhash.internal.engine.LongEngine;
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
  /** Empty once it has run, so that the JDK's cleaner no longer reaches the engine. */
  private final AtomicReference<@Nullable Runnable> shutdown = new AtomicReference<>();

  private final Object token;

  Lifetime(LongEngine engine, @Nullable Maintenance maintenance) {
    token = NativeAccess.whenUnreachable(runOnce(shutdown));
    shutdown.set(engine::close);
    if (maintenance != null) {
      shutdown.set(maintain(engine, maintenance.scheduler(), () -> {}));
    } else {
      SharedThread shared = SharedThread.acquire();
      shutdown.set(maintain(engine, shared.scheduler(), shared::release));
    }
  }

  void end() {
    try {
      runOnce(shutdown).run();
    } finally {
      Reference.reachabilityFence(token);
    }
  }

  private static Runnable maintain(LongEngine engine, Scheduler scheduler, Runnable afterwards) {
    scheduler.add(engine.bell(), engine);
    return () -> {
      scheduler.remove(engine.bell());
      engine.close();
      afterwards.run();
    };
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
