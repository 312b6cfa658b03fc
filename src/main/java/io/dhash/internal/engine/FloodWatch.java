package io.dhash.internal.engine;

import io.dhash.internal.hash.Hasher;
import io.dhash.internal.maintenance.Bell;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;

/**
 * Decides how a map answers keys that collide.
 *
 * <p>Any operation can name a suspect key. One thread at a time measures its chain, and reports a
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

  /** Keeps a flood that no hash cures from having the map rebuilt without a pause. */
  private static final long FIRST_BACK_OFF_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** The longest pause, 256 s, must end well within {@link #MEMORY_NANOS}. */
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

  /** Names a key whose chain seems long. Wait-free. A benign race: any one caller is heard. */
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

  /** Whether there is a suspect, and the last answer was long enough ago for another. */
  public boolean isDue(long now) {
    int doublings = Math.min(strikes - 2, MAX_DOUBLINGS);
    return hasSuspect && (doublings < 0 || now - lastFlood >= FIRST_BACK_OFF_NANOS << doublings);
  }

  /** The longest chain that chance explains. */
  public static long limit(long size, long buckets) {
    return SUSPICIOUS_LENGTH + 4 * size / buckets;
  }

  /** Returns the suspect's key and closes the case, so that the next suspect is heard. */
  public long takeSuspect() {
    long key = suspect;
    hasSuspect = false;
    return key;
  }

  /**
   * Answers a flood, and returns whether a rebuild is planned for it. If not, the case stays open.
   *
   * @param tryPlan plans a rebuild with this hash and a new seed, and returns whether it did
   * @param hasPlan whether the flooded table has a plan, whoever made it
   */
  public boolean answer(
      long now,
      int chainLength,
      Hasher current,
      Predicate<Hasher> tryPlan,
      BooleanSupplier hasPlan) {
    Hasher answer = isRepeat(now) ? Hasher.SIPHASH : current;
    boolean planned = tryPlan.test(answer);
    if (!planned) {
      suspect(suspect);
    }
    // A writer's rebuild that came first is no answer, and no reason to back off.
    if (planned || !hasPlan.getAsBoolean()) {
      record(now, chainLength, current, answer);
    }
    return planned;
  }

  /** Records a flood. One that gets no answer is recorded too, and backs off alike. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // One thread at a time answers floods.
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
