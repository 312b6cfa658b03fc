package io.dhash.stress.torture;

import static io.dhash.stress.subject.Operations.MISSING;
import static java.util.stream.Collectors.groupingBy;

import io.dhash.stress.subject.Operations;
import io.dhash.stress.torture.History.Event;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;

/** A few keys that all workers fight over, with a record for {@link History} to check (G1, G3). */
final class HotKeys {
  private static final int COUNT = 3;

  /** The first key is only ever incremented. */
  private static final long COUNTER = Keys.of(Keys.HOT, 0);

  private final AtomicLong clock = new AtomicLong();
  private final Queue<Event> events = new ConcurrentLinkedQueue<>();

  long tick() {
    return clock.incrementAndGet();
  }

  void step(Operations map, RandomGenerator random) {
    long key = Keys.of(Keys.HOT, random.nextInt(1, COUNT));
    long start = tick();
    long value = start; // No other operation has this tick.
    switch (random.nextInt(9)) {
      case 0 -> {
        long count = map.addAndGet(COUNTER, 1);
        record(COUNTER, start, count == 1 ? MISSING : count - 1, count);
      }
      case 1 -> record(key, start, map.put(key, value), value);
      case 2, 3 -> {
        long found = map.putIfAbsent(key, value);
        record(key, start, found, found == MISSING ? value : found);
      }
      case 4 -> {
        long found = map.replace(key, value);
        record(key, start, found, found == MISSING ? MISSING : value);
      }
      case 5, 6 -> record(key, start, map.remove(key), MISSING);
      // If this wrote back a stale copy of a record, the history would show an old value again.
      case 7 -> map.touch(key);
      default -> recordRead(key, start, map.get(key));
    }
  }

  void recordRead(long key, long start, long found) {
    record(key, start, found, found);
  }

  /** At rest: removes the keys, and checks all that has happened to them since the last time. */
  void settle(Operations map) {
    for (int index = 0; index < COUNT; index++) {
      long key = Keys.of(Keys.HOT, index);
      record(key, tick(), map.remove(key), MISSING);
    }
    events.stream().collect(groupingBy(Event::key)).values().forEach(History::check);
    events.clear();
  }

  private void record(long key, long start, long found, long left) {
    events.add(new Event(key, start, tick(), found, left));
  }
}
