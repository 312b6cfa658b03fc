package io.dhash.bench.paper;

import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Layout;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The DHASH paper's rebuild daemon. An insert that makes a chain longer than twice the load wakes
 * it. It changes the seed, and doubles the table too if the load has risen by a fifth. A table that
 * cannot change its seed is always doubled.
 *
 * <p>The paper keeps a counter in each bucket. Here the inserting thread counts its chain, in every
 * design alike, unless a rebuild is already wanted.
 */
final class Daemon {
  static final int FIRST_BUCKETS = 1 << 10;
  private static final int MAX_BUCKETS = 1 << 16;
  private static final double TOLERATED_RISE = 1.2;

  private final Dictionary table;
  private final boolean reseeds;
  private final int load;
  private final AtomicLong entries;
  private final AtomicLong rebuilds = new AtomicLong();
  private volatile Layout layout;
  private volatile boolean wanted;
  private volatile @Nullable Thread thread;

  Daemon(Dictionary table, boolean reseeds, int load) {
    this.table = table;
    this.reseeds = reseeds;
    this.load = load;
    this.entries = new AtomicLong((long) load * FIRST_BUCKETS);
    this.layout = table.layout();
  }

  void join(Crew crew) {
    thread = crew.addHelper(this::serve);
  }

  /** Rebuilds back to back, whatever the chains are like. */
  void joinRestless(Crew crew) {
    thread =
        crew.addHelper(
            () -> {
              wanted = true;
              serve();
            });
  }

  /** The layout after the last rebuild. */
  Layout layout() {
    return layout;
  }

  long rebuilds() {
    return rebuilds.get();
  }

  void afterInsert(long key) {
    if (!wanted && table.chainLength(key) > 2 * load) {
      wanted = true;
      LockSupport.unpark(thread);
    }
  }

  /** For a key that no removal will balance. */
  void afterGrowth(long key) {
    entries.incrementAndGet();
    afterInsert(key);
  }

  private void serve() {
    long buckets = layout.buckets();
    boolean grows = !reseeds || entries.get() > TOLERATED_RISE * load * buckets;
    boolean canGrow = buckets < MAX_BUCKETS;
    if (wanted && (reseeds || canGrow)) {
      table.rebuild(grows && canGrow ? 2 * buckets : buckets, 1);
      layout = table.layout();
      rebuilds.incrementAndGet();
      wanted = false;
    } else {
      LockSupport.park();
    }
  }
}
