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
  /**
   * What closes the map. It is null once that has run, so that the JDK's cleaner, which holds this
   * reference, no longer keeps the engine on the heap.
   */
  private final AtomicReference<@Nullable Runnable> shutdown = new AtomicReference<>();

  /**
   * When this becomes unreachable, together with this object, the cleaner runs {@link #shutdown}.
   */
  private final Object token;

  /** Null for an engine whose layout native code does not know. */
  private final @Nullable Sharing sharing;

  /** Starts maintenance on {@code scheduler}, or on the shared thread if that is null. */
  public Lifetime(
      LongEngine engine,
      MaintenanceTask task,
      @Nullable Scheduler scheduler,
      @Nullable Sharing sharing) {
    this.sharing = sharing;
    token = NativeAccess.whenUnreachable(runOnce(shutdown));
    // If maintenance fails to start, this lets the cleaner close the engine all the same.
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

  /** Closes the map. A later call does nothing. */
  public void end() {
    try {
      runOnce(shutdown).run();
    } finally {
      Reference.reachabilityFence(token);
    }
  }

  /** Adds the map to the scheduler, and returns the action that closes it. */
  private Runnable maintain(
      LongEngine engine, MaintenanceTask task, Scheduler scheduler, Runnable afterwards) {
    scheduler.add(engine.wakeup(), task);
    // The cleaner holds the result, which therefore must not refer to this object.
    Sharing readers = sharing;
    return () -> {
      if (readers != null) {
        readers.close();
      }
      scheduler.remove(engine.wakeup());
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
