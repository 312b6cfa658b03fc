package io.dhash.bench.paper;

import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Dictionary.Session;
import io.dhash.bench.workload.Keys;

/** Writes that must succeed. */
final class Checks {
  private Checks() {}

  static void set(Session session, long key, long expected, long value) {
    if (!session.compareAndSet(key, expected, value)) {
      throw new IllegalStateException("the map refused to change " + key + " from " + expected);
    }
  }

  /** Adds the keys from 0 up, each with its {@link Keys#value}. */
  static void fill(Dictionary table, int entries) {
    try (Session session = table.session()) {
      for (int key = 0; key < entries; key++) {
        set(session, key, Session.MISSING, Keys.value(key));
      }
    }
  }
}
