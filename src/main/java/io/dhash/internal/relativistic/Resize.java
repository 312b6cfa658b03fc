package io.dhash.internal.relativistic;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Plan;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;

/**
 * The replacement of one table by the next, in bounded steps that wait for nobody. The old buckets
 * are cut into equal runs, the <em>lanes</em>, so that any number of threads can take steps.
 */
abstract sealed class Resize extends Plan permits Shrink, Expansion {
  /** What {@link #advance} came to. */
  enum Progress {
    MADE,
    /** What is left waits for readers, for a lock, or for other threads' lanes. */
    NONE,
    /** This call did the last of the work. One call returns this. */
    FINISHED
  }

  /** A lane. Its plain fields pass from one claim to the next. */
  static final class Lane {
    final long first;
    final long end;

    /** The next bucket of the pass that is under way. */
    long next;

    /** How many passes over the lane have ended, and the epoch in which the last one did. */
    long passes;

    long passEndedIn;

    /** Whether this pass has left work for another. */
    boolean unfinished;

    /** A lane that is done stays claimed. */
    boolean done;

    private final AtomicBoolean claimed = new AtomicBoolean();

    private Lane(long first, long buckets) {
      this.first = first;
      this.end = first + buckets;
      this.next = first;
    }
  }

  final Heads source;
  final Heads target;

  private final Lane[] lanes;
  private final AtomicInteger lanesLeft;

  Resize(Heads source, Heads target, Cause cause) {
    super(cause);
    this.source = source;
    this.target = target;
    long each = Math.max(1, source.buckets() / LongEngine.MAX_MOVERS);
    this.lanes =
        LongStream.range(0, source.buckets() / each)
            .mapToObj(lane -> new Lane(lane * each, each))
            .toArray(Lane[]::new);
    this.lanesLeft = new AtomicInteger(lanes.length);
  }

  /** Works on about {@code quota} buckets of a claimed lane, and returns on how many it did. */
  abstract long work(Lane lane, long quota);

  /** The caller holds a slot. After the end of the resize, this touches neither table. */
  final Progress advance(long quota) {
    long left = quota;
    for (int i = 0; i < lanes.length && left > 0; i++) {
      Lane lane = lanes[i];
      if (!lane.claimed.get() && lane.claimed.compareAndSet(false, true)) {
        left -= work(lane, left);
        if (!lane.done) {
          lane.claimed.set(false);
        } else if (lanesLeft.decrementAndGet() == 0) {
          return Progress.FINISHED;
        }
      }
    }
    return left < quota ? Progress.MADE : Progress.NONE;
  }

  final int lanes() {
    return lanes.length;
  }
}
