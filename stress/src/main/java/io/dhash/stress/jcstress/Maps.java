package io.dhash.stress.jcstress;

import io.dhash.LongHash;
import io.dhash.Maintenance;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.memory.Budget;
import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The maps of the races. Opening one takes far longer than a race, so the samples of a test share a
 * map and differ in their keys. That also gives each sample recycled cells, whose old contents show
 * if a write is seen too early.
 */
final class Maps {
  /** jcstress makes up to this many samples ahead, so a shared map holds this many idle keys. */
  private static final int SAMPLES_AHEAD = 256;

  private static final Subject SUBJECT =
      Subject.valueOf(System.getProperty("dhash.subject", Subject.LONG_DHASH.name()));

  private static final AtomicLong KEYS = new AtomicLong();

  private Maps() {}

  /** Two buckets, cells reused as soon as may be, and no third thread. */
  static Setup tiny() {
    return Setup.DEFAULT
        .maxBytes(Budget.MIN)
        .tuning(new Tuning(2, 1, false))
        .maintenance(new Maintenance());
  }

  static Specimen open(Setup setup) {
    return SUBJECT.open(setup);
  }

  /** A map for all the samples of a test. */
  static Specimen shared() {
    return open(roomy());
  }

  /** Like {@link #shared}, but an even key and the next one always collide. */
  static Specimen sharedInPairs() {
    return open(roomy().hash((key, seed) -> (key >> 1) ^ seed));
  }

  /** Reseeds a map, or if its engine can only resize, expands and shrinks it in turn. */
  static void rebuild(Specimen map) {
    if (SUBJECT.changesItsHash()) {
      map.rebuild();
    } else {
      map.rebuild(map.stats().buckets() == 2 ? 6 : 0, LongHash.FAST, 1);
    }
  }

  /** A positive even key that no other sample has. The next one is the caller's too. */
  static long freshKey() {
    return KEYS.addAndGet(2);
  }

  /** Shortens the missing value in an outcome. */
  static long orZero(long value) {
    return value == Operations.MISSING ? 0 : value;
  }

  /** Removes a key twice and returns the sum, which gives away a key that is in two nodes. */
  static long takeAll(Operations map, long key) {
    return orZero(map.remove(key)) + orZero(map.remove(key));
  }

  /** The budget allows for the cells that wait while an actor is off its core in mid-call. */
  private static Setup roomy() {
    return tiny().maxBytes(64L << 20).expectedSize(4 * SAMPLES_AHEAD);
  }
}
