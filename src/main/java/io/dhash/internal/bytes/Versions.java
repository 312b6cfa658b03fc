package io.dhash.internal.bytes;

import java.util.concurrent.atomic.AtomicLong;

/** One writer's supply of versions, taken from the map's counter in runs so that few meet there. */
final class Versions {
  /** One shared write in this many. Even a new handle for each write lasts for 2^51 of them. */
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
