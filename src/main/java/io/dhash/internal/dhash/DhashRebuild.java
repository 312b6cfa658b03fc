package io.dhash.internal.dhash;

import io.dhash.internal.chain.ChainResizePolicy;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.rebuild.Duty;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.rebuild.StackProbe;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.ThreadContext;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.jspecify.annotations.Nullable;

/**
 * Moves every node from one table to the next (the paper's Algorithm 3). Nodes are relinked, never
 * copied. Unlike the paper's rebuild, it works in bounded steps and waits for no grace period.
 *
 * <p>Any number of threads can call {@link #moveSome}. A mover claims one lane at a time, and
 * releases it before the call returns. On the lock-free list, a mover that stalls delays the end of
 * the rebuild but no operation.
 */
final class DhashRebuild extends Rebuild {
  /** About a tenth of a millisecond of moving. */
  private static final int BUCKETS_PER_STEP = 2048;

  /**
   * The share of a writer that helps. A writer comes here about once in 50 inserts, because inserts
   * on the fast path do not report. That makes five buckets for each insert, so writers alone
   * finish a rebuild before the load has risen by 1/4.
   */
  private static final int BUCKETS_PER_ASSIST = 8 * SizeCounter.REPORT_EVERY;

  // The states of a lane. A mover that stops before the lane is empty sets it back to OPEN.
  private static final int OPEN = 0;
  private static final int CLAIMED = 1;
  private static final int EMPTY = 2;

  private final DhashEngine engine;
  private final Buckets buckets;
  private final Table source;
  private final Table target;
  private final long missing;

  /**
   * The state of each lane. The CAS that claims a lane pairs with the store that released it, so
   * each mover sees the work of the previous one.
   */
  private final AtomicIntegerArray lanes;

  /** The lanes that are not yet empty. The mover that takes it to 0 sees the work of all. */
  private final AtomicInteger lanesLeft;

  // These are created in advance, so that a writer that begins or ends the rebuild allocates
  // nothing.
  private final FastPath fastPathDuring;
  private final FastPath fastPathAfter;

  DhashRebuild(DhashEngine engine, Table source, Table target, Cause cause) {
    super(cause);
    this.engine = engine;
    this.buckets = engine.buckets;
    this.source = source;
    this.target = target;
    this.missing = engine.missingValue();
    this.lanes = new AtomicIntegerArray(source.lanes());
    this.lanesLeft = new AtomicInteger(source.lanes());
    DhashFastPath before = new DhashFastPath(engine, source);
    DhashFastPath after = new DhashFastPath(engine, target);
    this.fastPathDuring =
        source.usesFastHash() ? new DhashFastPath(engine, source, before, after) : before;
    this.fastPathAfter = after;
  }

  @Override
  public Table source() {
    return source;
  }

  @Override
  public Table target() {
    return target;
  }

  @Override
  protected Progress step(ThreadContext thread) {
    return moveSome((DhashContext) thread, BUCKETS_PER_STEP);
  }

  @Override
  protected Progress assist(ThreadContext writer, @Nullable Duty late) {
    return late == null
        ? Progress.NONE
        : moveSome((DhashContext) writer, BUCKETS_PER_ASSIST * ChainResizePolicy.sparseness(this));
  }

  /** Only the mover that has emptied the last lane calls this, so it always returns true. */
  @Override
  protected boolean finish() {
    // The fast path is set first. Once the target is current, the next rebuild can begin and end,
    // and a late store of this fast path would overwrite that rebuild's newer one.
    engine.setFastPath(fastPathAfter);
    engine.tables.setCurrent(target);
    return true;
  }

  /** Begins the rebuild if need be, and moves up to {@code quota} buckets. */
  private Progress moveSome(DhashContext context, long quota) {
    // This switch is only for speed. In a lane that has moved, the old table's fast path would take
    // a cache miss and then fall back.
    if (engine.fastPath() instanceof DhashFastPath seen && seen.isFor(source)) {
      engine.replaceFastPath(seen, fastPathDuring);
    }
    // A node's move cannot be abandoned halfway, so run out of Java heap or stack now, if at all.
    buckets.prepareMover(context);
    context.sink = StackProbe.probe();
    source.begin(target);
    long left = quota;
    for (int lane = 0; lane < lanes.length() && left > 0; lane++) {
      if (lanes.get(lane) == OPEN && lanes.compareAndSet(lane, OPEN, CLAIMED)) {
        left -= moveInLane(context, lane, left);
        boolean empty = source.bucketsMoved(lane) == source.bucketsPerLane();
        if (empty) {
          source.endLane(lane);
        }
        lanes.set(lane, empty ? EMPTY : OPEN);
        if (empty && lanesLeft.decrementAndGet() == 0) {
          return Progress.COMPLETE;
        }
      }
    }
    return left < quota ? Progress.MADE : Progress.NONE;
  }

  /**
   * Moves up to {@code quota} buckets of a lane that the caller has claimed, and returns how many.
   */
  private long moveInLane(DhashContext context, int lane, long quota) {
    long moved = source.bucketsMoved(lane);
    long start = lane * source.bucketsPerLane() + moved;
    long count = Math.min(quota, source.bucketsPerLane() - moved);
    try {
      source.beginLane(lane);
      for (long i = 0; i < count; i++) {
        if (i % LongEngine.BATCH == 0) {
          int ahead = (int) Math.min(LongEngine.BATCH, count - i);
          BatchLookup.prepareMove(context, source, start + i, ahead, target);
        }
        moveBucket(context, start + i);
      }
    } catch (Throwable failure) {
      // The map has closed, or the JVM is out of heap or stack. Release the lane to another mover,
      // unless a node is in flight. That node must stay in the hazard slot, where searches find it.
      if (source.hazard(start) == 0) {
        lanes.set(lane, OPEN);
      }
      throw failure;
    }
    return count;
  }

  /** Empties one bucket from the front. This is the inner loop of Algorithm 3. */
  private void moveBucket(DhashContext context, long bucket) {
    long head = source.head(bucket);
    for (long node; (node = buckets.first(context, source, head)) != 0; ) {
      long key = Nodes.key(node);
      // A user's hash can throw or block, so it runs before the node is touched.
      long newBucket = targetBucket(context, node, key);
      if (newBucket < 0) {
        continue;
      }
      long newHead = target.head(newBucket);
      source.setHazard(bucket, node);
      boolean detached = buckets.detach(source, head, node);
      boolean attached = detached && buckets.attach(context, target, newHead, node);
      source.setHazard(bucket, 0);

      if (detached && !attached) {
        buckets.retire(context, node);
      } else if (attached && Nodes.value(node) == missing) {
        // The node was removed in flight, and the seek unlinks it. The CAS in attach precedes the
        // load of the value above, just as a remover's CAS on the value precedes its search. So
        // either the remover finds the node in the new table, or this thread finds it dead.
        buckets.seek(context, target, newHead, key);
      }
    }
    source.setMoved(bucket);
  }

  /**
   * Returns the node's bucket in the target. If a user's hash throws, the key becomes a stray,
   * which the default hash places. Returns -1 if the node has died meanwhile and need not move.
   */
  private long targetBucket(DhashContext context, long node, long key) {
    long bucket = tryTargetBucket(context, key);
    if (bucket >= 0) {
      return bucket;
    }
    // The target keeps the lambda, which must not keep this rebuild and its source in turn.
    long dead = missing;
    return target.strays.adopt(key, () -> Nodes.value(node) != dead) ? target.fastBucket(key) : -1;
  }
}
