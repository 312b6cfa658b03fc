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
 * The replacement of one table by the next, in bounded steps that wait neither for a lock nor for
 * readers. The old buckets are divided into equal ranges called <em>lanes</em>. A thread claims a
 * lane while it works on it, so several threads can take steps at once.
 */
abstract sealed class Resize extends Rebuild permits Shrink, Expansion {
  /** About a tenth of a millisecond of work. */
  private static final int BUCKETS_PER_STEP = 2048;

  /**
   * The share of a writer that helps: 16 buckets for each insert. An expansion visits a bucket
   * about three times, so writers alone finish it while the load rises by 1/5.
   */
  private static final int BUCKETS_PER_ASSIST = 16 * SizeCounter.REPORT_EVERY;

  /**
   * The progress of one lane. Only the thread that has claimed the lane uses its plain fields. The
   * CAS on {@code claimed} pairs with the store that released it, and so passes them on.
   */
  static final class Lane {
    final long first;
    final long end;

    /** The next bucket of the pass that is under way. */
    long next;

    /** How many passes over the lane have ended. */
    long passes;

    /** The epoch in which the last pass ended. */
    long passEndedIn;

    /** Whether the present pass has left work for another one. */
    boolean unfinished;

    /** Whether the lane needs no more work. It then stays claimed. */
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

  /**
   * Works on about {@code quota} buckets of a claimed lane, and returns how many it has worked on.
   */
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

  /** Only the thread that has finished the last lane calls this, so it always returns true. */
  @Override
  protected final boolean finish() {
    tables.leaveOnly(target);
    return true;
  }

  /**
   * Takes a step. If there was nothing to do, it tries to pass a grace period and takes another.
   * That declares a quiescent state for the caller, which must therefore hold no native address.
   */
  private Progress advanceOrPassGracePeriod(ThreadContext thread, long quota) {
    // A step cannot be abandoned while it holds a lock, so overflow the stack now, if at all.
    thread.sink = StackProbe.probe();
    Progress progress = advance(quota);
    if (progress != Progress.NONE) {
      return progress;
    }

    reclaimer.tryGracePeriod(thread);
    return advance(quota);
  }

  /**
   * Works on the lanes that are free. Once the resize has ended, every lane stays claimed, so a
   * late call touches neither table, even if they have been freed.
   */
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
