package io.dhash.internal.relativistic;

import io.dhash.internal.chain.ChainResizePolicy;
import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.rebuild.Duty;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.rebuild.RebuildCoordinator;
import io.dhash.internal.rebuild.StackProbe;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.ThreadContext;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The replacement of one table by the next, in bounded steps that wait for nobody. The old buckets
 * are cut into equal runs, the <em>lanes</em>, so that any number of threads can take steps.
 */
abstract sealed class Resize extends Rebuild permits Shrink, Expansion {
  /** About a tenth of a millisecond of work. */
  private static final int BUCKETS_PER_STEP = 2048;

  /**
   * An expansion comes to a bucket about three times, so writers end it as the load rises by 1/5.
   */
  private static final int BUCKETS_PER_ASSIST = 16 * SizeCounter.REPORT_EVERY;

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

  final Tables tables;
  final Reclaimer reclaimer;
  final Table source;
  final Table target;

  private final Lane[] lanes;
  private final AtomicInteger lanesLeft;

  Resize(Tables tables, Reclaimer reclaimer, Table source, Table target, Cause cause) {
    super(cause);
    this.tables = tables;
    this.reclaimer = reclaimer;
    this.source = source;
    this.target = target;
    long each = Math.max(1, source.buckets() / RebuildCoordinator.MAX_MOVERS);
    this.lanes =
        LongStream.range(0, source.buckets() / each)
            .mapToObj(lane -> new Lane(lane * each, each))
            .toArray(Lane[]::new);
    this.lanesLeft = new AtomicInteger(lanes.length);
  }

  /** Works on about {@code quota} buckets of a claimed lane, and returns on how many it did. */
  abstract long work(Lane lane, long quota);

  @Override
  public final Table source() {
    return source;
  }

  @Override
  public final Table target() {
    return target;
  }

  @Override
  protected final Progress step(ThreadContext thread) {
    return advanceOrPassGracePeriod(thread, BUCKETS_PER_STEP);
  }

  @Override
  protected final Progress assist(ThreadContext writer, @Nullable Duty late) {
    return late == null
        ? Progress.NONE
        : advanceOrPassGracePeriod(writer, BUCKETS_PER_ASSIST * ChainResizePolicy.sparseness(this));
  }

  /** Only the thread that has done the last lane comes here. */
  @Override
  protected final boolean finish() {
    tables.leaveOnly(target);
    return true;
  }

  /** The caller holds no address, since this may declare a quiescent state for it. */
  private Progress advanceOrPassGracePeriod(ThreadContext thread, long quota) {
    thread.sink = StackProbe.probe();
    Progress progress = advance(quota);
    if (progress != Progress.NONE) {
      return progress;
    }
    reclaimer.idleOwnRegistrationsBut(thread);
    reclaimer.tryGracePeriod(thread);
    return advance(quota);
  }

  /** After the end of the resize, this touches neither table. */
  private Progress advance(long quota) {
    long left = quota;
    for (int i = 0; i < lanes.length && left > 0; i++) {
      Lane lane = lanes[i];
      if (!lane.claimed.get() && lane.claimed.compareAndSet(false, true)) {
        left -= work(lane, left);
        if (!lane.done) {
          lane.claimed.set(false);
        } else if (lanesLeft.decrementAndGet() == 0) {
          return Progress.COMPLETE;
        }
      }
    }
    return left < quota ? Progress.MADE : Progress.NONE;
  }

  final int lanes() {
    return lanes.length;
  }
}
