package io.dhash.internal.maintenance;

import java.lang.System.Logger.Level;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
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
  private volatile Entry[] entries = {};
  private volatile @Nullable Thread sleeper;
  private long idleNanos = Chore.SLEEP;

  public synchronized void add(Bell bell, Chore chore) {
    entries =
        Stream.concat(Arrays.stream(entries), Stream.of(new Entry(bell, chore)))
            .toArray(Entry[]::new);
    bell.connect(this);
  }

  public synchronized void remove(Bell bell) {
    entries = Arrays.stream(entries).filter(entry -> entry.bell != bell).toArray(Entry[]::new);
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
      long soonest = Chore.SLEEP;
      int worked = 0;
      for (Entry entry : entries) {
        long delay = entry.stepIfDue(now);
        worked += delay == Chore.AGAIN ? 1 : 0;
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
    for (Entry entry : entries) {
      if (entry.bell.isRung()) {
        return; // A user's hash that parked has used up the wake-up.
      }
    }
    if (idleNanos == Chore.SLEEP) {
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
    final Bell bell;
    private final Chore chore;
    private long lastStep;
    private long delay = Chore.SLEEP;
    private boolean failedBefore;

    Entry(Bell bell, Chore chore) {
      this.bell = bell;
      this.chore = chore;
    }

    long stepIfDue(long now) {
      if (!bell.answer()) {
        if (delay == Chore.SLEEP) {
          return delay;
        }
        if (now - lastStep < delay) {
          return delay - (now - lastStep);
        }
      }
      lastStep = now;
      try {
        delay = chore.step(now);
      } catch (Throwable failure) {
        // A user's hash can throw anything, and the other maps still need this thread.
        delay = RETRY_AFTER_FAILURE_NANOS;
        if (!failedBefore) {
          failedBefore = true;
          System.getLogger("io.dhash")
              .log(Level.WARNING, "A map's maintenance failed and will be retried", failure);
        }
      }
      if (bell.setAsleep(delay == Chore.SLEEP) && delay == Chore.SLEEP) {
        // A nudge during that step took the chore for awake. One more step serves it.
        delay = Chore.TICK;
      }
      return delay;
    }
  }
}
