package io.dhash.internal.flat;

import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.rebuild.Duty;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.table.ThreadContext;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The replacement of one table by the next. Any thread can take it through any of its stages.
 *
 * <p>The target's size was chosen while keys could still come. So the source first closes to new
 * keys, then its entries are counted, and only if they fit does anything move (F4).
 */
final class Rehash extends Rebuild {
  /** The work of a thread that is not in the middle of an operation: a tenth of a millisecond. */
  private static final int CHUNKS_PER_STEP = 16;

  /** A writer's share in a flood. Every rehash reseeds, and the run grows until this one ends. */
  private static final int CHUNKS_IN_FLOOD = 64;

  /** A writer's share of a shrink, which then ends before half of the keys are gone. */
  private static final int CHUNKS_IN_SHRINK = 8;

  /**
   * A writer skips no more shares in a row, since the thread that it relies on may have stopped.
   */
  private static final int SKIPS_PER_SHARE = 16;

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

  // Made with the plan, so that a writer who begins or ends the rehash allocates nothing.
  private final FlatFastPath before;
  private final FlatFastPath whileMoving;
  private final FlatFastPath afterwards;

  /** The threads in {@link #step}, which have nothing else to do. */
  private final AtomicInteger steppers = new AtomicInteger();

  private final FlatEngine engine;
  private final AtomicReference<Stage> stage = new AtomicReference<>(Stage.PLANNED);

  Rehash(FlatEngine engine, Table source, Table target, Cause cause) {
    super(cause);
    this.engine = engine;
    this.source = source;
    this.target = target;
    this.before = engine.fastPathTo(source);
    this.afterwards = engine.fastPathTo(target);
    this.whileMoving = new FlatFastPath(before, afterwards);
    this.chunks = new Chunks(source.buckets());
  }

  @Override
  public Table source() {
    return source;
  }

  @Override
  public Table target() {
    return target;
  }

  boolean isMoving() {
    return stage.get() == Stage.MOVING;
  }

  @Override
  protected Progress step(ThreadContext thread) {
    steppers.incrementAndGet();
    try {
      return advance((FlatContext) thread, CHUNKS_PER_STEP);
    } finally {
      steppers.decrementAndGet();
    }
  }

  /** Once slots move, every writer has a share, since it uses up the target's permits. */
  @Override
  protected Progress assist(ThreadContext writer, @Nullable Duty late) {
    FlatContext context = (FlatContext) writer;
    if (!isMoving()) {
      return mustBegin(late) ? advance(context, 1) : Progress.NONE;
    }
    if (isOthersWork() && ++context.sharesSkipped % SKIPS_PER_SHARE != 0) {
      return Progress.NONE;
    }
    long least =
        late == Duty.ANSWER_FLOOD ? CHUNKS_IN_FLOOD : late == Duty.SHRINK ? CHUNKS_IN_SHRINK : 1;
    return advance(context, Math.max(least, chunksPerBatch()));
  }

  /** Faults in a step of the target if that is behind, and returns true once all of it is in. */
  private boolean mustBegin(@Nullable Duty late) {
    if (late == null || late == Duty.FREE_OLD_TABLES) {
      return false;
    }
    boolean isBehind =
        late != Duty.MAKE_ROOM || target.memory.prefaultedShare() < engine.policy.readiness(source);
    return isBehind && !target.memory.prefaultSome();
  }

  /**
   * Begins the rehash if need be, and moves up to {@code quota} chunks. The caller has seen the
   * source as the current table since it took its thread record.
   */
  Progress advance(FlatContext context, long quota) {
    if (!begin()) {
      return Progress.ABANDONED;
    }
    FlatFastPath seen = engine.root();
    if (seen.open && seen.table.equals(source)) {
      engine.replaceFastPath(seen, whileMoving); // Only for speed.
    }
    long chunk;
    for (long left = quota; left > 0 && (chunk = chunks.next()) != Chunks.NONE; left--) {
      engine.mover.moveChunk(context, this, chunk);
      chunks.finish(chunk);
    }
    boolean complete = chunks.areAllHandedOut() && chunks.firstUnfinished() == Chunks.NONE;
    return complete ? Progress.COMPLETE : Progress.MADE;
  }

  /** Every thread that finds all chunks finished comes here, so none has to wait for another. */
  @Override
  protected boolean finish() {
    for (FlatFastPath seen = engine.root(); seen.table.equals(source); seen = engine.root()) {
      if (engine.replaceFastPath(seen, afterwards)) {
        return true;
      }
    }
    return false;
  }

  /** Closes the source. Returns true if slots may move, and false if the plan is abandoned. */
  private boolean begin() {
    if (stage.get() == Stage.PLANNED) {
      stage.compareAndSet(Stage.PLANNED, Stage.CLOSED);
    }
    return settle();
  }

  /** Decides a rehash that is closed, and returns whether it is moving. */
  boolean settle() {
    if (stage.get() == Stage.CLOSED) {
      // Only the first count stands. A later one may have seen keys come and go in the target.
      long copies = target.permits.reserve(engine.keysInTables());
      boolean fits = FlatResizePolicy.leavesRoom(copies, target.buckets());
      stage.compareAndSet(Stage.CLOSED, fits ? Stage.MOVING : Stage.ABANDONED);
    }
    return isMoving();
  }

  /** The share for a batch of permits, with which writers alone end it when half are left. */
  private long chunksPerBatch() {
    Permits permits = target.permits;
    return Math.ceilDiv(2 * chunks.count * permits.batch, permits.unreserved());
  }

  /** Whether a writer may skip its share: a step is under way, and is ahead of all shares. */
  private boolean isOthersWork() {
    long handedOut = chunks.handedOut();
    double spent = target.permits.spent();
    return steppers.get() > 0 && handedOut < chunks.count && handedOut > 2 * spent * chunks.count;
  }

  /**
   * Asks the fast path of the one table that is likely to have the key by now. A value in either is
   * the key's value, but the missing value proves nothing.
   */
  long guess(long key) {
    long home = before.home(key);
    long chunk = (home - source.slot(0)) / (Chunks.SLOTS * Slots.BYTES);
    return chunk < chunks.handedOut() ? afterwards.get(key) : before.get(key, home);
  }
}
