package io.dhash.internal.map;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.maintenance.Scheduler;
import io.dhash.internal.maintenance.SharedThread;
import io.dhash.internal.memory.NativeAccess;
import io.dhash.internal.share.Sharing;
import java.lang.ref.Reference;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an engine open and maintained until its map is closed or becomes unreachable. Only the map
 * refers to this object; the maintenance thread refers to the engine alone.
 */
public final class Lifetime {
  /** Empty once the memory is freed, so that the JDK's cleaner no longer reaches the engine. */
  private final AtomicReference<@Nullable Runnable> shutdown = new AtomicReference<>();

  private final Object token;

  /** Null for an engine whose layout native code does not know. */
  private final @Nullable Sharing sharing;

  public Lifetime(
      LongEngine engine,
      MaintenanceTask task,
      @Nullable Scheduler scheduler,
      @Nullable Sharing sharing) {
    this.sharing = sharing;
    token = NativeAccess.whenUnreachable(runOnce(shutdown));
    shutdown.set(engine::close);
    if (scheduler != null) {
      shutdown.set(maintain(engine, task, scheduler, () -> {}));
    } else {
      SharedThread shared = SharedThread.acquire();
      shutdown.set(maintain(engine, task, shared.scheduler(), shared::release));
    }
  }

  public Sharing sharing() {
    if (sharing == null) {
      throw new UnsupportedOperationException("only a map of the DHASH engine can be shared");
    }
    return sharing;
  }

  public void end() {
    try {
      runOnce(shutdown).run();
    } finally {
      Reference.reachabilityFence(token);
    }
  }

  private Runnable maintain(
      LongEngine engine, MaintenanceTask task, Scheduler scheduler, Runnable afterwards) {
    scheduler.add(engine.wakeup(), task);
    // The cleaner holds the result, which therefore must not refer to this object.
    AtomicReference<@Nullable Runnable> pending = shutdown;
    Sharing readers = sharing;
    return () -> {
      if (readers != null) {
        readers.close();
      }
      scheduler.remove(engine.wakeup());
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
