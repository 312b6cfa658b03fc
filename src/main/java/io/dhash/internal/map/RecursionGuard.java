package io.dhash.internal.map;

import io.dhash.internal.reclaim.Reclaimer;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Ends the retry loop of a {@code compute} whose function writes the very key that it computes, and
 * so makes each of its own attempts fail.
 *
 * <p>Contention also makes attempts fail, and must not end the loop. So after many failures in a
 * row, the function is watched: the map's writes are reported here, and the call throws only if one
 * of them came from the function's own thread. Until then a write pays for one load, and a write
 * through a handle's fast path for nothing.
 */
public final class RecursionGuard {
  /**
   * Watching allocates and slows all writers of the map, so it is done only once in this many
   * failures.
   */
  private static final int FAILURES_PER_WATCH = 64;

  private static final ScopedValue<Watch> WATCH = ScopedValue.newInstance();

  private static final AtomicIntegerFieldUpdater<RecursionGuard> WATCHERS =
      AtomicIntegerFieldUpdater.newUpdater(RecursionGuard.class, "watchers");

  private final Reclaimer reclaimer;

  /** How many functions are being watched. Every plain write reads this. */
  private volatile int watchers;

  RecursionGuard(Reclaimer reclaimer) {
    this.reclaimer = reclaimer;
  }

  /**
   * Whether a loop that has failed this many times in a row must run its function in {@link
   * #watch}.
   */
  public static boolean mustWatch(int failures) {
    return failures != 0 && failures % FAILURES_PER_WATCH == 0;
  }

  /** Whether writes must be reported, and so must stay off the fast paths of handles. */
  public boolean isWatching() {
    return watchers != 0;
  }

  /** Reports that this thread has changed a key. A map of bytes passes the key's fingerprint. */
  void noteWrite(long key) {
    if (isWatching() && WATCH.isBound()) {
      for (Watch watch = WATCH.get(); watch != null; watch = watch.outer) {
        watch.sawWrite |= equals(watch.guard) && watch.key == key;
      }
    }
  }

  /** Runs a user's function, and throws {@link IllegalStateException} if that writes the key. */
  public <T extends @Nullable Object> T watch(long key, Supplier<T> function) {
    Watch watch = new Watch(this, key, WATCH.isBound() ? WATCH.get() : null);
    T result;
    WATCHERS.incrementAndGet(this);
    try {
      // Handles drop their cached fast paths at the recall, and so report their writes.
      reclaimer.recallRegistrations();
      result = ScopedValue.where(WATCH, watch).call(function::get);
    } finally {
      WATCHERS.decrementAndGet(this);
      reclaimer.recallRegistrations();
    }
    if (watch.sawWrite) {
      throw new IllegalStateException(
          "recursive update: the function keeps writing the key that it is computing");
    }
    return result;
  }

  /**
   * One function that is being watched. {@code outer} is the watched function that called it, if
   * any.
   */
  private static final class Watch {
    final RecursionGuard guard;
    final long key;
    final @Nullable Watch outer;
    boolean sawWrite;

    Watch(RecursionGuard guard, long key, @Nullable Watch outer) {
      this.guard = guard;
      this.key = key;
      this.outer = outer;
    }
  }
}
