package io.dhash.internal.relativistic;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.Headroom;
import io.dhash.internal.engine.Patience;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Slot;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The succession of a map's tables: plans a resize, advances it and ends it. */
final class Tables {
  /** About a tenth of a millisecond of work. */
  static final int BUCKETS_PER_STEP = 2048;

  private final Heap heap;
  private final Chains chains;
  private final String hashName;
  private final AtomicLong finished = new AtomicLong();
  private final Patience patience = new Patience(finished::get);
  private volatile Heads published;
  private volatile Heads oldest;

  Tables(Heap heap, Chains chains, long buckets, String hashName) {
    this.heap = heap;
    this.chains = chains;
    this.hashName = hashName;
    long address = heap.region().allocate(buckets * Long.BYTES);
    if (address == 0) {
      throw RegionFull.INSTANCE;
    }
    this.published = new Heads(address, buckets);
    this.oldest = published;
  }

  /** The one table that a lookup searches. */
  Heads published() {
    return published;
  }

  /** Ends the first pass of an expansion. Maintenance names any reader that holds up the rest. */
  void publish(Heads table) {
    published = table;
    heap.bell().ring();
  }

  /** Where a writer looks for its lock: during an unzip, the table before the published one. */
  Heads oldest() {
    return oldest;
  }

  long finished() {
    return finished.get();
  }

  /** The memory of a table that only an unzip still needs, and so waits for readers. */
  long unzippingBytes() {
    Heads table = oldest;
    return table.equals(published) ? 0 : heap.region().blockSize(table.bytes());
  }

  /** Whether the old tables that readers still hold leave room for one more. Growth passes. */
  boolean mayPlan(Heads source, long buckets) {
    return buckets > source.buckets()
        || heap.retiredTables().bytes() <= 2 * heap.region().blockSize(source.bytes());
  }

  /** Returns a resize that has not begun, or null if memory is short or another came first. */
  @Nullable Resize plan(Heads source, long buckets, Cause cause) {
    long address = heap.region().allocate(buckets * Long.BYTES);
    if (address == 0) {
      return null;
    }
    Resize accepted = null;
    try {
      Heads target = new Heads(address, buckets);
      Resize plan =
          buckets > source.buckets()
              ? new Expansion(chains, this, heap.reclaimer(), source, target, cause)
              : new Shrink(chains, source, target, cause);
      accepted = source.tryPlan(plan) ? plan : null;
    } finally {
      if (accepted == null) {
        heap.region().free(address, buckets * Long.BYTES);
      }
    }
    heap.bell().ring();
    return accepted;
  }

  boolean isFinished(Resize resize) {
    return !oldest.equals(resize.source);
  }

  /**
   * Works on about {@code quota} buckets, and returns whether it got anywhere.
   *
   * @param own the caller's slot, through which it holds nothing
   */
  boolean advance(Walker own, Resize resize, long quota) {
    own.sink = Headroom.probe();
    Resize.Progress progress = resize.advance(quota);
    if (progress == Resize.Progress.NONE) {
      heap.reclaimer().idleOwnLeasesBut(own);
      heap.reclaimer().hurry(own);
      progress = resize.advance(quota);
    }
    if (progress == Resize.Progress.FINISHED) {
      finish(resize);
    }
    return progress != Resize.Progress.NONE;
  }

  /** Sees a resize to its end, and returns false if it is stuck. The caller is between calls. */
  boolean tryFinish(Resize resize) {
    return patience.tryFinish(() -> isFinished(resize), () -> step(resize));
  }

  private boolean step(Resize resize) {
    Slot slot = heap.reclaimer().pin();
    try {
      return advance((Walker) slot, resize, BUCKETS_PER_STEP);
    } finally {
      heap.reclaimer().unpin(slot);
    }
  }

  private void finish(Resize resize) {
    Heads source = resize.source;
    Heads target = resize.target;
    finished.incrementAndGet();
    published = target;
    target.shrinking = null;
    oldest = target;
    heap.retiredTables().add(source.address, source.bytes());
    heap.bell().ring();
    resize.report(source.buckets(), target.buckets(), hashName);
  }
}
