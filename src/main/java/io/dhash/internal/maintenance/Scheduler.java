package io.dhash.internal.maintenance;

import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.Agent;
import org.jspecify.annotations.Nullable;

/**
 * Gives each of its maps one step in turn. No step waits for a reader, so a map that is held up
 * holds up no other.
 */
public final class Scheduler implements Agent {

  /** A hash that throws tends to do so again, and should not keep the thread busy. */
  private static final long RETRY_AFTER_FAILURE_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final AtomicBoolean running = new AtomicBoolean();

  /** Entries keep their places, so a scan needs no lock, and adding one of many maps is cheap. */
  private volatile AtomicReferenceArray<@Nullable Entry> entries = new AtomicReferenceArray<>(1);

  /** No entry has this index or a higher one. */
  private volatile int limit;

  // These two are guarded by this object's lock.
  private final BitSet taken = new BitSet();
  private final IdentityHashMap<WakeupSignal, Integer> indexes = new IdentityHashMap<>();

  private volatile @Nullable Thread sleeper;
  private long idleNanos = MaintenanceTask.SLEEP;

  public synchronized void add(WakeupSignal wakeup, MaintenanceTask task) {
    int index = taken.nextClearBit(0);
    if (index == entries.length()) {
      AtomicReferenceArray<@Nullable Entry> more = new AtomicReferenceArray<>(2 * index);
      for (int i = 0; i < index; i++) {
        more.set(i, entries.get(i));
      }
      entries = more;
    }
    indexes.put(wakeup, index);
    taken.set(index);
    entries.set(index, new Entry(wakeup, task));
    limit = taken.length();
    wakeup.connect(this);
  }

  /**
   * A step that is under way goes on, but if it fails now, as its map closes, nothing is logged.
   */
  public synchronized void remove(WakeupSignal wakeup) {
    Integer index = indexes.remove(wakeup);
    if (index != null) {
      Objects.requireNonNull(entries.getAndSet(index, null)).removed = true;
      taken.clear(index);
      limit = taken.length();
    }
  }

  @Override
  public String roleName() {
    return "dhash-maintenance";
  }

  /** Returns the number of maps that had work. A call that overlaps another does nothing. */
  @Override
  public int doWork() {
    if (!running.compareAndSet(false, true)) {
      return 0;
    }
    try {
      long now = System.nanoTime();
      long soonest = MaintenanceTask.SLEEP;
      int worked = 0;
      for (int i = 0; i < limit; i++) {
        Entry entry = entries.get(i);
        long delay = entry == null ? MaintenanceTask.SLEEP : entry.stepIfDue(now);
        worked += delay == MaintenanceTask.AGAIN ? 1 : 0;
        soonest = Math.min(soonest, delay);
      }
      idleNanos = soonest;
      return worked;
    } finally {
      running.set(false);
    }
  }

  /** Parks until a step is due or a bell rings. Only for the thread given to {@link #runOn}. */
  void sleep() {
    for (int i = 0; i < limit; i++) {
      Entry entry = entries.get(i);
      if (entry != null && entry.wakeup.isSignalled()) {
        return; // A user's hash that parked has used up the wake-up.
      }
    }
    if (idleNanos == MaintenanceTask.SLEEP) {
      LockSupport.park(this);
    } else {
      LockSupport.parkNanos(this, idleNanos);
    }
  }

  void runOn(Thread thread) {
    sleeper = thread;
  }

  void wake() {
    LockSupport.unpark(sleeper);
  }

  private static final class Entry {
    final WakeupSignal wakeup;
    private final MaintenanceTask task;
    private long lastStep;
    private long delay = MaintenanceTask.SLEEP;
    volatile boolean removed;
    private final FailureLog failures =
        new FailureLog("A map's maintenance failed and will be retried");

    Entry(WakeupSignal wakeup, MaintenanceTask task) {
      this.wakeup = wakeup;
      this.task = task;
    }

    long stepIfDue(long now) {
      if (!wakeup.answer()) {
        if (delay == MaintenanceTask.SLEEP) {
          return delay;
        }
        if (now - lastStep < delay) {
          return delay - (now - lastStep);
        }
      }
      lastStep = now;
      try {
        delay = task.step(now);
        failures.succeeded();
      } catch (Throwable failure) {
        // A user's hash can throw anything, and the other maps still need this thread.
        delay = RETRY_AFTER_FAILURE_NANOS;
        if (!removed) {
          failures.failed(failure);
        }
      }
      if (wakeup.setAsleep(delay == MaintenanceTask.SLEEP) && delay == MaintenanceTask.SLEEP) {
        // A nudge during that step took the task for awake. One more step serves it.
        delay = MaintenanceTask.TICK;
      }
      return delay;
    }
  }
}
