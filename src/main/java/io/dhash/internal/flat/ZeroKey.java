package io.dhash.internal.flat;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Holds the value of key 0. That key marks an empty slot, so it cannot be stored in a table, and no
 * rehash moves it. Every operation is lock-free.
 */
final class ZeroKey {
  private final AtomicLong value;
  private final long missing;

  ZeroKey(long missing) {
    this.value = new AtomicLong(missing);
    this.missing = missing;
  }

  boolean isPresent() {
    return value.get() != missing;
  }

  long get() {
    return value.get();
  }

  long put(long next, boolean onlyIfAbsent) {
    return onlyIfAbsent ? value.compareAndExchange(missing, next) : value.getAndSet(next);
  }

  long update(long expected, long next) {
    while (true) {
      long before = value.get();
      if (before == missing
          || (expected != missing && before != expected)
          || value.compareAndSet(before, next)) {
        return before;
      }
    }
  }
}
