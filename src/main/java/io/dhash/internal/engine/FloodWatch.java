package io.dhash.internal.engine;

import io.dhash.internal.hash.Hasher;
import io.dhash.internal.maintenance.Bell;
import java.util.concurrent.TimeUnit;

/**
 * Decides how a map answers keys that collide.
 *
 * <p>Any operation can name a suspect key. The maintenance step measures its chain, and reports a
 * flood if chance does not explain it. The first answer is a new seed. If another flood follows
 * soon, the seed was no help, and the answer is SipHash. Each further one waits twice as long.
 */
public final class FloodWatch {
  /**
   * A good hash makes a chain this much longer than four times the load less than once in 10^20
   * buckets, at any load.
   */
  public static final int SUSPICIOUS_LENGTH = 24;

  /** Enough of a chain to report, and a bound on the time that it takes to count. */
  public static final int MAX_COUNTED = 1 << 16;

  /** A flood this long after the last one is a new affair. */
  private static final long MEMORY_NANOS = TimeUnit.MINUTES.toNanos(10);

  private static final long FIRST_BACK_OFF_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int MAX_DOUBLINGS = 8;

  private final Bell bell;
  private volatile boolean hasSuspect;
  private volatile boolean hasEverSuspected;
  private volatile long suspect;
  private volatile long floods;
  private int strikes;
  private long lastFlood;

  FloodWatch(Bell bell) {
    this.bell = bell;
  }

  /** Names a key whose chain seems long. Wait-free; of racing calls, any one is heard. */
  public void suspect(long key) {
    if (!hasSuspect) {
      suspect = key;
      hasEverSuspected = true;
      hasSuspect = true;
      bell.ring();
    }
  }

  public boolean hasSuspect() {
    return hasSuspect;
  }

  public boolean hasEverSuspected() {
    return hasEverSuspected;
  }

  /** The last key that was suspected, if there {@linkplain #hasEverSuspected is one}. */
  public long lastSuspect() {
    return suspect;
  }

  public long floods() {
    return floods;
  }

  /** Whether there is a suspect, and the last answer was long enough ago for another. */
  public boolean isDue(long now) {
    int doublings = Math.min(strikes - 2, MAX_DOUBLINGS);
    return hasSuspect && (doublings < 0 || now - lastFlood >= FIRST_BACK_OFF_NANOS << doublings);
  }

  /** The longest chain that chance explains. */
  public static long limit(long size, long buckets) {
    return SUSPICIOUS_LENGTH + 4 * size / buckets;
  }

  /** Closes the case, so that the next suspect is heard. */
  public void dismiss() {
    hasSuspect = false;
  }

  /** The hash that should answer a flood now. */
  public Hasher answer(long now, Hasher current) {
    return isRepeat(now) ? Hasher.SIPHASH : current;
  }

  /** Records a flood that has been answered, or for whose answer there was no memory. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the maintenance step writes.
  public void record(long now, int chainLength, Hasher current, Hasher answer) {
    strikes = isRepeat(now) ? strikes + 1 : 1;
    lastFlood = now;
    floods++;
    Events.flooded(chainLength, current.name(), answer.name());
  }

  private boolean isRepeat(long now) {
    return strikes > 0 && now - lastFlood < MEMORY_NANOS;
  }
}
