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
 * Gives each of its maps one maintenance step in turn. No step waits for a reader, so a stalled
 * reader of one map does not delay the others.
 */
public final class Scheduler implements Agent {

  /**
   * A user's hash that has thrown tends to throw again, and retries should not keep the thread
   * busy.
   */
  private static final long RETRY_AFTER_FAILURE_NANOS = TimeUnit.SECONDS.toNanos(1);

  /**
   * Keeps calls of {@link #doWork} from overlapping. Its CAS pairs with the store at the end of the
   * call before, which passes the tasks' plain state from one thread to the next.
   */
  private final AtomicBoolean running = new AtomicBoolean();

  /**
   * One entry for each map. An entry keeps its index, so a scan needs no lock, and adding a map
   * copies the array only when it is full.
   */
  private volatile AtomicReferenceArray<@Nullable Entry> entries = new AtomicReferenceArray<>(1);

  /** No entry has this index or a higher one. */
  private volatile int limit;

  // These two are guarded by this object's lock.
  private final BitSet taken = new BitSet();
  private final IdentityHashMap<WakeupSignal, Integer> indexes = new IdentityHashMap<>();

  /** The thread that a signal unparks. It is null if the user runs this agent, and so polls it. */
  private volatile @Nullable Thread sleeper;

  /** The time until the next step is due, as of the last {@link #doWork}. */
  private long idleNanos = MaintenanceTask.SLEEP;

  /**
   * Starts to serve a map. Its first step comes when {@code wakeup} is signalled, or at once if it
   * has been.
   */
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
   * Stops serving a map. A step that is under way goes on. If that step fails, which it may as its
   * map closes, the failure is not logged.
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

  /**
   * Parks until a step is due or a map signals. Only the thread given to {@link #runOn} may call
   * it.
   */
  void sleep() {
    for (int i = 0; i < limit; i++) {
      Entry entry = entries.get(i);
      if (entry != null && entry.wakeup.isSignalled()) {
        // Do not count on the signal's unpark: a user's hash that parked during a step may have
        // used up the permit.
        return;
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

  /** One map's task, and when its next step is due. */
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

    /** Runs a step if one is signalled or due. Returns the nanoseconds until the next is due. */
    long stepIfDue(long now) {
      if (!wakeup.consume()) {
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
        // The task counted as awake during that step, so signalIfAsleep may have skipped a signal
        // for work that the step missed. Run one more step before sleeping.
        delay = MaintenanceTask.TICK;
      }
      return delay;
    }
  }
}
