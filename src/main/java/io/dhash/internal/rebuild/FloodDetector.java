package io.dhash.internal.rebuild;

import io.dhash.internal.hash.Hasher;
import io.dhash.internal.maintenance.WakeupSignal;
import io.dhash.internal.monitor.Events;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongUnaryOperator;

/**
 * Detects a <em>flood</em>, in which far more keys collide than chance explains, and decides how
 * the map responds.
 *
 * <p>Any operation that meets a long chain can report its key as a <em>suspect</em>. One thread at
 * a time then holds an <em>inquiry</em>: it measures that key's chain, and records a flood if it is
 * too long. The response to a first flood is a new seed. If another follows soon, the seed did not
 * help, and the map changes to SipHash. After that, each inquiry waits twice as long as the one
 * before.
 */
public final class FloodDetector {
  /**
   * The length at which a chain is reported. With a good hash, fewer than one bucket in 10^20 is
   * this much longer than four times the load, at any load.
   */
  public static final int SUSPICIOUS_LENGTH = 24;

  /** An inquiry stops counting a chain here. That bounds its time, and is enough for the report. */
  static final int MAX_COUNTED = 1 << 16;

  /** A flood that comes this long after the last one is treated as a first flood again. */
  private static final long MEMORY_NANOS = TimeUnit.MINUTES.toNanos(10);

  /**
   * The first pause between inquiries. Without pauses, a flood that no hash cures would keep the
   * map rebuilding all the time.
   */
  private static final long FIRST_BACK_OFF_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** The longest pause, 256 s, must end well within {@link #MEMORY_NANOS}. */
  private static final int MAX_DOUBLINGS = 8;

  private final WakeupSignal wakeup;

  /**
   * Set during an inquiry. Its CAS and its store pass the plain fields from one inquiry to the
   * next.
   */
  private final AtomicBoolean inquiring = new AtomicBoolean();

  private volatile boolean hasSuspect;
  private volatile boolean hasEverSuspected;
  private volatile long suspect;
  private volatile long floods;

  /** How many floods in a row have each come within {@link #MEMORY_NANOS} of the one before. */
  private int strikes;

  private long lastFlood;

  public FloodDetector(WakeupSignal wakeup) {
    this.wakeup = wakeup;
  }

  /**
   * Reports a key whose chain seems long, unless a suspect is waiting already. Wait-free. The key
   * is stored before the flags, so a thread that sees a flag sees a suspected key. A benign race:
   * of several concurrent callers, any one key is kept.
   */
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
   * Returns the length of the last suspect's chain, for statistics, or 0 if there is no suspect. It
   * also returns 0 if a user's hash throws, since the key may have left the map long ago and the
   * hash may have changed since.
   */
  public long measureLastSuspect(LongUnaryOperator lengthOfKey) {
    try {
      return hasEverSuspected ? lengthOfKey.applyAsLong(suspect) : 0;
    } catch (RuntimeException fromUsersHash) {
      return 0;
    }
  }

  /** How many floods have been recorded. */
  public long floods() {
    return floods;
  }

  /**
   * Returns true if the caller is to hold an inquiry now, which it must end with {@link
   * #endInquiry}. Only that thread may call the methods below. Other threads get false, and do not
   * wait.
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

  /** Returns the suspect's key and forgets it, so that another key can be reported. */
  long takeSuspect() {
    long key = suspect;
    hasSuspect = false;
    return key;
  }

  /** Undoes {@link #takeSuspect}, for a flood that could not be answered yet. */
  void keepSuspect() {
    hasSuspect = true;
    wakeup.signalIfAsleep();
  }

  /** The hash that the next table should have, along with a new seed. */
  Hasher answerFor(long now, Hasher current) {
    return isRepeat(now) ? Hasher.SIPHASH : current;
  }

  /**
   * Records a flood. One that the map cannot answer is recorded too, so that it also lengthens the
   * pause.
   */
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
