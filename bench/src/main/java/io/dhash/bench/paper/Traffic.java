package io.dhash.bench.paper;

import static io.dhash.bench.baseline.Dictionary.Session.MISSING;

import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Dictionary.Session;
import io.dhash.bench.workload.Keys;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/**
 * One worker of the DHASH paper's framework. It owns a window of keys, and by turns adds a new one
 * and removes the oldest. So the load stays as it was set, and every answer is known.
 */
final class Traffic {
  /** Indexes below this are never added. */
  private static final int ABSENT_KEYS = 10_000_000;

  /** Each worker's indexes, and the attacker's, are this far from the next one's. */
  static final long INDEXES_APART = 1L << 40;

  final Histogram lookupNanos = new Histogram(2);
  final Histogram writeNanos = new Histogram(2);

  private final Usage usage;
  private final int window;
  private final LongPredicate isTimed;
  private final LongConsumer afterInsert;
  private long oldest;
  private long next;
  private long random;

  private Traffic(
      Usage usage, int seat, int window, LongPredicate isTimed, LongConsumer afterInsert) {
    this.usage = usage;
    this.window = window;
    this.isTimed = isTimed;
    this.afterInsert = afterInsert;
    this.oldest = (seat + 2) * INDEXES_APART;
    this.next = oldest;
    this.random = seat;
  }

  /**
   * Fills a table, and returns the owners of its keys: the workers, or one if there are none.
   *
   * @param isTimed picks, by its key, an operation whose time is recorded
   * @param afterInsert is told each key that a worker adds from now on
   */
  static List<Traffic> fill(
      Dictionary table, Usage usage, int entries, LongPredicate isTimed, LongConsumer afterInsert) {
    int owners = Math.max(1, usage.workers());
    List<Traffic> all =
        IntStream.range(0, owners)
            .mapToObj(
                seat ->
                    new Traffic(usage, seat, Math.ceilDiv(entries, owners), isTimed, afterInsert))
            .toList();
    try (Session session = table.session()) {
      for (Traffic owner : all) {
        for (; owner.next - owner.oldest < owner.window; owner.next++) {
          Checks.set(session, Keys.mixed(owner.next), MISSING, Keys.value(owner.next));
        }
      }
    }
    return all;
  }

  /** Throws unless the table has every key that it should. The workers have stopped. */
  static void verify(Dictionary table, List<Traffic> all) {
    try (Session session = table.session()) {
      for (Traffic owner : all) {
        for (long index = owner.oldest; index < owner.next; index++) {
          Keys.check(session.get(Keys.mixed(index)), Keys.value(index));
        }
        Keys.check(session.get(Keys.mixed(owner.oldest - 1)), MISSING);
      }
    }
  }

  static Histogram sum(List<Traffic> all, Function<Traffic, Histogram> part) {
    Histogram sum = new Histogram(2);
    all.forEach(worker -> sum.add(part.apply(worker)));
    return sum;
  }

  void batch(Session session) {
    long dice = random;
    for (int i = 0; i < Crew.BATCH; i++) {
      dice = Keys.next(dice);
      if (Keys.below(dice, 100) >= usage.lookups()) {
        write(session);
      } else {
        dice = Keys.next(dice);
        boolean hit = Keys.below(dice, 100) < usage.hits();
        dice = Keys.next(dice);
        long index = hit ? oldest + Keys.below(dice, window) : Keys.below(dice, ABSENT_KEYS);
        lookUp(session, Keys.mixed(index), hit ? Keys.value(index) : MISSING);
      }
    }
    random = dice;
  }

  private void lookUp(Session session, long key, long expected) {
    boolean timed = isTimed.test(key);
    long start = timed ? System.nanoTime() : 0;
    Keys.check(session.get(key), expected);
    if (timed) {
      lookupNanos.recordValue(System.nanoTime() - start);
    }
  }

  private void write(Session session) {
    boolean adds = next - oldest == window;
    long index = adds ? next++ : oldest++;
    long key = Keys.mixed(index);
    long value = Keys.value(index);
    boolean timed = isTimed.test(key);
    long start = timed ? System.nanoTime() : 0;
    Checks.set(session, key, adds ? MISSING : value, adds ? value : MISSING);
    if (timed) {
      writeNanos.recordValue(System.nanoTime() - start);
    }
    if (adds) {
      afterInsert.accept(key);
    }
  }
}
