package io.dhash.internal.bytes;

import java.util.concurrent.atomic.AtomicLong;

/**
 * One writer's supply of versions. It takes them from the map's counter in runs, to avoid
 * contention there.
 */
final class Versions {
  /**
   * The versions taken at a time. Even if every write wasted a run, they would last for 2^51
   * writes.
   */
  private static final int RUN = 1024;

  private final AtomicLong counter;
  private long next;
  private long end;

  Versions(AtomicLong counter) {
    this.counter = counter;
  }

  long take() {
    if (next == end) {
      next = counter.getAndAdd(RUN);
      end = next + RUN;
    }
    return next++;
  }
}
