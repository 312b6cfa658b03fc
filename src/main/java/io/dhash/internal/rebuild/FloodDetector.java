package io.dhash.internal.rebuild;

import io.dhash.internal.hash.Hasher;
import io.dhash.internal.maintenance.WakeupSignal;
import io.dhash.internal.monitor.Events;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongUnaryOperator;

/**
 * Decides how a map answers keys that collide.
 *
 * <p>Any operation can name a suspect key. One thread at a time measures its chain, and reports a
 * flood if chance does not explain it. The first answer is a new seed. If another flood follows
 * soon, the seed was no help, and the answer is SipHash. Each further one waits twice as long.
 */
public final class FloodDetector {
  /**
   * A good hash makes a chain this much longer than four times the load less than once in 10^20
   * buckets, at any load.
   */
  public static final int SUSPICIOUS_LENGTH = 24;

  /** Enough of a chain to report, and a bound on the time that it takes to count. */
  static final int MAX_COUNTED = 1 << 16;

  /** A flood this long after the last one is a new affair. */
  private static final long MEMORY_NANOS = TimeUnit.MINUTES.toNanos(10);

  /** Keeps a flood that no hash cures from having the map rebuilt without a pause. */
  private static final long FIRST_BACK_OFF_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** The longest pause, 256 s, must end well within {@link #MEMORY_NANOS}. */
  private static final int MAX_DOUBLINGS = 8;

  private final WakeupSignal wakeup;
  private final AtomicBoolean inquiring = new AtomicBoolean();
  private volatile boolean hasSuspect;
  private volatile boolean hasEverSuspected;
  private volatile long suspect;
  private volatile long floods;
  private int strikes;
  private long lastFlood;

  public FloodDetector(WakeupSignal wakeup) {
    this.wakeup = wakeup;
  }

  /** Names a key whose chain seems long. Wait-free. A benign race: any one caller is heard. */
  public void suspect(long key) {
    if (!hasSuspect) {
      suspect = key;
      hasEverSuspected = true;
      hasSuspect = true;
      wakeup.signal();
    }
  }

  public boolean hasSuspect() {
    return hasSuspect;
  }

  /**
   * Returns the length of the last suspect's chain, or 0 if there is none. The key may have left
   * the map long ago, and the user's present hash may refuse it.
   */
  public long measureLastSuspect(LongUnaryOperator lengthOfKey) {
    try {
      return hasEverSuspected ? lengthOfKey.applyAsLong(suspect) : 0;
    } catch (RuntimeException fromUsersHash) {
      return 0;
    }
  }

  public long floods() {
    return floods;
  }

  /**
   * Returns true if the caller is to look into a suspect now, and must then {@link #endInquiry}.
   * The methods below are only for that thread. Others go on without an answer.
   */
  boolean tryBeginInquiry(long now) {
    if (!hasSuspect || !inquiring.compareAndSet(false, true)) {
      return false;
    }
    int doublings = Math.min(strikes - 2, MAX_DOUBLINGS);
    boolean isDue =
        hasSuspect && (doublings < 0 || now - lastFlood >= FIRST_BACK_OFF_NANOS << doublings);
    if (!isDue) {
      endInquiry();
    }
    return isDue;
  }

  void endInquiry() {
    inquiring.set(false);
  }

  /** Returns the suspect's key and forgets it, so that the next suspect is heard. */
  long takeSuspect() {
    long key = suspect;
    hasSuspect = false;
    return key;
  }

  /** Takes back {@link #takeSuspect}, for a flood that could not be answered yet. */
  void keepSuspect() {
    hasSuspect = true;
    wakeup.signalIfAsleep();
  }

  /** The hash that the next table should have, along with a new seed. */
  Hasher answerFor(long now, Hasher current) {
    return isRepeat(now) ? Hasher.SIPHASH : current;
  }

  /** Records a flood. One that gets no answer is recorded too, and backs off alike. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // One thread at a time answers floods.
  void record(long now, int chainLength, Hasher current, Hasher answer) {
    strikes = isRepeat(now) ? strikes + 1 : 1;
    lastFlood = now;
    floods++;
    Events.flooded(chainLength, current.name(), answer.name());
  }

  private boolean isRepeat(long now) {
    return strikes > 0 && now - lastFlood < MEMORY_NANOS;
  }
}
