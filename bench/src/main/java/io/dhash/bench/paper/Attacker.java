package io.dhash.bench.paper;

import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Dictionary.Session;
import io.dhash.bench.baseline.Layout;
import io.dhash.bench.workload.Keys;
import java.util.concurrent.locks.LockSupport;

/** The DHASH paper's attacker. It learns each new seed at once, and aims at four buckets. */
final class Attacker {
  private static final long NANOS_PER_KEY = 1_000_000_000 / 300;
  private static final int TARGETS = 4;

  private final Dictionary table;
  private final Daemon daemon;
  private long due = System.nanoTime();
  private long index = Traffic.INDEXES_APART;

  Attacker(Dictionary table, Daemon daemon) {
    this.table = table;
    this.daemon = daemon;
  }

  /** The targets are evenly spaced, so that no order of moving favours them. */
  static boolean isTarget(Layout layout, long key) {
    long spacing = layout.buckets() / TARGETS;
    return (layout.bucket(key) & (spacing - 1)) == spacing / 2;
  }

  /** Waits for its time, or adds a key. */
  void step() {
    long wait = due - System.nanoTime();
    if (wait > 0) {
      LockSupport.parkNanos(wait);
      return;
    }
    due += NANOS_PER_KEY;
    long key = nextKey();
    try (Session session = table.session()) {
      Checks.set(session, key, Session.MISSING, Keys.value(index));
    }
    daemon.afterGrowth(key);
  }

  /** Finds a new key of a target bucket. */
  long nextKey() {
    Layout layout = daemon.layout();
    do {
      index++;
    } while (!isTarget(layout, Keys.mixed(index)));
    return Keys.mixed(index);
  }
}
