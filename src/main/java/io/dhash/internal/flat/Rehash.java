package io.dhash.internal.flat;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.Plan;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The replacement of one table by the next. Any thread can take it through any of its stages.
 *
 * <p>The target's size was chosen while keys could still come. So the source first closes to new
 * keys, then its entries are counted, and only if they fit does anything move (F4).
 */
final class Rehash extends Plan {
  enum Stage {
    /** The target is being faulted in. Operations take no notice. */
    PLANNED,
    /** The source admits no key. A writer that has one decides what follows. */
    CLOSED,
    /** New keys go to the target. This stage is final. */
    MOVING,
    /** The entries did not fit. Nothing has moved, and the source admits keys again. */
    ABANDONED
  }

  final Table source;
  final Table target;
  final Chunks chunks;

  /** Made with the plan, so that a writer who begins or ends the rehash allocates neither. */
  final FlatShortcut whileMoving;

  final FlatShortcut afterwards;

  /** The threads in {@link Tables#step}, which have nothing else to do. */
  final AtomicInteger steppers = new AtomicInteger();

  private final FlatShortcut before;
  private final Headcount headcount;
  private final AtomicReference<Stage> stage = new AtomicReference<>(Stage.PLANNED);
  private volatile @Nullable Throwable hashFailure;

  Rehash(FlatShortcut before, FlatShortcut afterwards, Cause cause, Headcount headcount) {
    super(cause);
    this.source = before.table;
    this.target = afterwards.table;
    this.before = before;
    this.whileMoving = new FlatShortcut(before, afterwards);
    this.afterwards = afterwards;
    this.headcount = headcount;
    this.chunks = new Chunks(source.slots());
  }

  boolean isMoving() {
    return stage.get() == Stage.MOVING;
  }

  /** Whether it is wanted now, and not only by the time that the source has filled up. */
  boolean isUnpaced() {
    return cause() == Cause.FLOOD || cause() == Cause.SHRINK;
  }

  /** Closes the source. Returns true if slots may move, and false if the plan is abandoned. */
  boolean begin() {
    if (stage.get() == Stage.PLANNED) {
      stage.compareAndSet(Stage.PLANNED, Stage.CLOSED);
    }
    return settle();
  }

  /** Decides a rehash that is closed, and returns whether it is moving. */
  boolean settle() {
    if (stage.get() == Stage.CLOSED) {
      // Only the first count stands. A later one may have seen keys come and go in the target.
      long copies = target.permits.reserve(headcount.ceiling());
      boolean fits = Sizing.leavesRoom(copies, target.slots());
      stage.compareAndSet(Stage.CLOSED, fits ? Stage.MOVING : Stage.ABANDONED);
    }
    return isMoving();
  }

  /** The share for a batch of permits, with which writers alone end it when half are left. */
  long chunksPerBatch() {
    Permits permits = target.permits;
    return Math.ceilDiv(2 * chunks.count * permits.batch, permits.unreserved());
  }

  /** Whether a writer may skip its share: a step is under way, and is ahead of all shares. */
  boolean isOthersWork() {
    long handedOut = chunks.handedOut();
    double spent = target.permits.spent();
    return steppers.get() > 0 && handedOut < chunks.count && handedOut > 2 * spent * chunks.count;
  }

  /**
   * Asks the shortcut of the one table that is likely to have the key by now. A value in either is
   * the key's value, but the missing value proves nothing.
   */
  long guess(long key) {
    long home = before.home(key);
    long chunk = (home - source.slot(0)) / (Chunks.SLOTS * Slots.BYTES);
    return chunk < chunks.handedOut() ? afterwards.get(key) : before.get(key, home);
  }

  /** A key whose hash throws must move all the same, or the target would fill up behind it. */
  long homeOrStray(Prober prober, long key) {
    if (!target.shape.hasher().isCustom()) {
      return target.home(prober, key);
    }
    try {
      return target.home(prober, key);
    } catch (Throwable fromUsersHash) {
      hashFailure = fromUsersHash;
      return Parcel.STRAY;
    }
  }

  @Nullable Throwable hashFailure() {
    return hashFailure;
  }
}
