package io.dhash.internal.table;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.Headroom;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Plan;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;

/**
 * The move of every node from one table to the next. Nodes are relinked, never copied.
 *
 * <p>Any number of threads can call {@link #moveSome}. Each claims a lane for the length of its
 * call, so a mover that stops delays the end of the rebuild and nothing else.
 */
final class Rebuild extends Plan {
  /** What {@link #moveSome} came to. */
  enum Progress {
    MOVED,
    /** Other movers have the lanes that are left, if any are. */
    NONE,
    /** This call emptied the last lane. One call returns this. */
    FINISHED
  }

  // The states of a lane. Between its movers it is open again.
  private static final int OPEN = 0;
  private static final int CLAIMED = 1;
  private static final int EMPTY = 2;

  private final Buckets buckets;
  private final Table source;
  private final Table target;
  private final Shortcuts.Pair shortcuts;
  private final long missing;
  private final AtomicIntegerArray lanes;
  private final AtomicInteger lanesLeft;

  Rebuild(
      Buckets buckets,
      Table source,
      Table target,
      Shortcuts.Pair shortcuts,
      Cause cause,
      long missing) {
    super(cause);
    this.buckets = buckets;
    this.source = source;
    this.target = target;
    this.shortcuts = shortcuts;
    this.missing = missing;
    this.lanes = new AtomicIntegerArray(source.lanes());
    this.lanesLeft = new AtomicInteger(source.lanes());
  }

  Table source() {
    return source;
  }

  Table target() {
    return target;
  }

  /** Made in advance, so that beginning and ending the rebuild need no memory. */
  Shortcuts.Pair shortcuts() {
    return shortcuts;
  }

  /**
   * Begins the rebuild if need be, and moves up to {@code quota} buckets. The caller must have seen
   * the source as the current table since it took its slot. If a user's hash throws, a later call
   * takes up where this one stopped.
   */
  Progress moveSome(Visitor visitor, long quota) {
    // A move cannot be abandoned halfway, so whatever could run out is tried first.
    buckets.prepareMover(visitor);
    visitor.sink = Headroom.probe();
    source.begin(target);
    long left = quota;
    for (int lane = 0; lane < lanes.length() && left > 0; lane++) {
      if (lanes.get(lane) == OPEN && lanes.compareAndSet(lane, OPEN, CLAIMED)) {
        left -= moveInLane(visitor, lane, left);
        boolean empty = source.bucketsMoved(lane) == source.bucketsPerLane();
        if (empty) {
          source.endLane(lane);
        }
        lanes.set(lane, empty ? EMPTY : OPEN);
        if (empty && lanesLeft.decrementAndGet() == 0) {
          return Progress.FINISHED;
        }
      }
    }
    return left < quota ? Progress.MOVED : Progress.NONE;
  }

  private long moveInLane(Visitor visitor, int lane, long quota) {
    long moved = source.bucketsMoved(lane);
    long start = lane * source.bucketsPerLane() + moved;
    long count = Math.min(quota, source.bucketsPerLane() - moved);
    try {
      source.beginLane(lane);
      for (long i = 0; i < count; i++) {
        if (i % LongEngine.BATCH == 0) {
          int ahead = (int) Math.min(LongEngine.BATCH, count - i);
          Sweep.prepareMove(visitor, source, start + i, ahead, target);
        }
        moveBucket(visitor, start + i);
      }
    } catch (Throwable failure) {
      // A user's hash runs between moves. Should a node be in flight even so, it stays findable.
      if (source.hazard(start) == 0) {
        lanes.set(lane, OPEN);
      }
      throw failure;
    }
    return count;
  }

  private void moveBucket(Visitor visitor, long bucket) {
    long head = source.head(bucket);
    for (long node; (node = buckets.first(visitor, source, head)) != 0; ) {
      long key = Nodes.key(node);
      // Hashing can throw or block, so it comes before the node is touched.
      long newHead = target.head(target.bucket(visitor, key));

      source.setHazard(bucket, node);
      boolean detached = buckets.detach(source, head, node);
      boolean attached = detached && buckets.attach(visitor, target, newHead, node);
      source.setHazard(bucket, 0);

      if (detached && !attached) {
        buckets.retire(visitor, node);
      } else if (attached && Nodes.value(node) == missing) {
        // The CAS in attach comes before that load, as a remover's CAS comes before its search.
        // Either the remover finds the node in the new table, or this finds it dead.
        buckets.seek(visitor, target, newHead, key);
      }
    }
    source.setMoved(bucket);
  }
}
