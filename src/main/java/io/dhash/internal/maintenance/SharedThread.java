package io.dhash.internal.maintenance;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The daemon thread that maintains every map for which the user runs no agent. It starts with the
 * first such map, and ends when the last one closes.
 */
public final class SharedThread {
  /**
   * How long {@link #release} waits for the thread to end. A step takes only milliseconds, unless a
   * user's hash blocks.
   */
  private static final Duration EXIT_WAIT = Duration.ofSeconds(1);

  /** The running instance, if any. The class's lock guards this field and {@code users}. */
  private static @Nullable SharedThread current;

  private final Scheduler scheduler = new Scheduler();
  private final Thread thread;
  private int users;
  private volatile boolean stopped;

  @SuppressWarnings("ThreadPriorityCheck") // It only undoes what the thread would inherit.
  private SharedThread() {
    // The thread outlives the code that happens to start it, so it inherits nothing from its
    // creator, whose class loader and thread-locals it would keep alive.
    thread =
        Thread.ofPlatform()
            .name(scheduler.roleName())
            .group(rootGroup())
            .priority(Thread.NORM_PRIORITY)
            .daemon()
            .inheritInheritableThreadLocals(false)
            .unstarted(this::run);
    thread.setContextClassLoader(null);
    scheduler.runOn(thread);
  }

  private static ThreadGroup rootGroup() {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    while (group.getParent() != null) {
      group = group.getParent();
    }
    return group;
  }

  /** Returns the shared thread, started if need be. Pair it with one {@link #release}. */
  public static synchronized SharedThread acquire() {
    SharedThread shared = current;
    if (shared == null) {
      shared = new SharedThread();
      shared.thread.start();
      current = shared;
    }
    shared.users++;
    return shared;
  }

  public Scheduler scheduler() {
    return scheduler;
  }

  /** Ends the thread if this was its last user. */
  public void release() {
    synchronized (SharedThread.class) {
      if (--users > 0) {
        return;
      }
      current = null;
    }
    stopped = true;
    scheduler.wake();
    try {
      thread.join(EXIT_WAIT);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    while (!stopped) {
      try {
        if (scheduler.doWork() == 0) {
          Thread.interrupted(); // A pending interrupt would turn the sleep into a spin.
          scheduler.sleep();
        }
      } catch (Throwable unreportable) {
        // Even the logging of a failed step has failed, as it does when the Java heap is full. No
        // class can be loaded then, so this handler uses only classes that the loop has used
        // before.
        Thread.interrupted();
        LockSupport.parkNanos(MaintenanceTask.TICK);
      }
    }
  }
}
