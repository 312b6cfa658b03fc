package io.dhash.internal.flat;

import io.dhash.internal.rebuild.Cause;
import io.dhash.internal.rebuild.Duty;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.table.ThreadContext;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The replacement of one table by the next. Any thread can take it through any of its stages, so a
 * thread that stalls does not delay it. Every step is lock-free.
 *
 * <p>The target's size is chosen while keys can still be added to the source. So the source first
 * closes to new keys, then its entries are counted, and they are moved only if they fit (F4).
 */
final class Rehash extends Rebuild {
  /**
   * The chunks in one step of a thread that is not in the middle of an operation: about a tenth of
   * a millisecond of work.
   */
  private static final int CHUNKS_PER_STEP = 16;

  /**
   * A writer's share during a flood. It is large because the run of colliding keys keeps growing
   * until this rehash, with its new seed, has ended.
   */
  private static final int CHUNKS_IN_FLOOD = 64;

  /**
   * A writer's share of a shrink. It ends the shrink before half of the remaining keys are gone.
   */
  private static final int CHUNKS_IN_SHRINK = 8;

  /**
   * A writer that may leave its share to another thread still does one share in this many, since
   * that thread may have stalled.
   */
  private static final int SKIPS_PER_SHARE = 16;

  enum Stage {
    /** The target is being faulted in. Operations take no notice. */
    PLANNED,
    /**
     * The source admits no new key. The next thread that wants to add one, or to move a chunk,
     * decides which stage follows.
     */
    CLOSED,
    /** New keys go to the target. This stage is final. */
    MOVING,
    /** The entries did not fit. Nothing has moved, and the source admits keys again. */
    ABANDONED
  }

  final Table source;
  final Table target;
  final Chunks chunks;

  // These are created with the plan, so that a writer that begins or ends the rehash allocates
  // nothing.
  private final FlatFastPath before;
  private final FlatFastPath whileMoving;
  private final FlatFastPath afterwards;

  /**
   * How many threads are in {@link #step}. It is only a hint that lets writers skip their shares.
   */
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

  /**
   * Once slots move, every writer has a share of the work, even if maintenance is not late. That is
   * because writers use up the target's permits.
   */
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

  /**
   * Returns whether a writer should begin the moving. If the faulting in of the target is behind
   * schedule, it first does a step of that, and returns true only when none is left.
   */
  private boolean mustBegin(@Nullable Duty late) {
    if (late == null || late == Duty.FREE_OLD_TABLES) {
      return false;
    }
    boolean isBehind =
        late != Duty.MAKE_ROOM || target.memory.prefaultedShare() < engine.policy.readiness(source);
    return isBehind && !target.memory.prefaultSome();
  }

  /**
   * Begins the rehash if need be, and moves up to {@code quota} chunks. The caller must have seen
   * the source as the current table since it took its thread record.
   */
  Progress advance(FlatContext context, long quota) {
    if (!begin()) {
      return Progress.ABANDONED;
    }
    FlatFastPath seen = engine.root();
    if (seen.open && seen.table.equals(source)) {
      // This switch is only for speed: the source's own fast path stays correct.
      engine.replaceFastPath(seen, whileMoving);
    }
    long chunk;
    for (long left = quota; left > 0 && (chunk = chunks.next()) != Chunks.NONE; left--) {
      engine.mover.moveChunk(context, this, chunk);
      chunks.finish(chunk);
    }
    boolean complete = chunks.areAllHandedOut() && chunks.firstUnfinished() == Chunks.NONE;
    return complete ? Progress.COMPLETE : Progress.MADE;
  }

  /**
   * Every thread that finds all chunks finished calls this, so that none has to wait for another.
   * The one whose CAS replaces the fast path gets true.
   */
  @Override
  protected boolean finish() {
    for (FlatFastPath seen = engine.root(); seen.table.equals(source); seen = engine.root()) {
      if (engine.replaceFastPath(seen, afterwards)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Closes the source. Returns true if slots may move, and false if the plan is abandoned.
   *
   * <p>The CAS on the stage precedes this thread's count of the entries and its loads of keys. It
   * pairs with the load of the stage in {@link Table#tryAdd}.
   */
  private boolean begin() {
    if (stage.get() == Stage.PLANNED) {
      stage.compareAndSet(Stage.PLANNED, Stage.CLOSED);
    }
    return settle();
  }

  /**
   * If the source is closed, decides whether the rehash moves or is abandoned. Returns whether it
   * is moving.
   */
  boolean settle() {
    if (stage.get() == Stage.CLOSED) {
      // Only the first count is used. A later one may include keys that were added to the target.
      long copies = target.permits.reserve(engine.keysInTables());
      boolean fits = FlatResizePolicy.leavesRoom(copies, target.buckets());
      stage.compareAndSet(Stage.CLOSED, fits ? Stage.MOVING : Stage.ABANDONED);
    }
    return isMoving();
  }

  /**
   * A writer's share for each batch of permits. With this share, writers alone end the rehash by
   * the time they have spent half of the target's permits.
   */
  private long chunksPerBatch() {
    Permits permits = target.permits;
    return Math.ceilDiv(2 * chunks.count * permits.batch, permits.unreserved());
  }

  /**
   * Whether a writer may skip its share. It may if another thread is in {@link #step}, and the
   * rehash is further along than the writers' shares alone would have taken it.
   */
  private boolean isOthersWork() {
    long handedOut = chunks.handedOut();
    double spent = target.permits.spent();
    return steppers.get() > 0 && handedOut < chunks.count && handedOut > 2 * spent * chunks.count;
  }

  /**
   * A quick first try at a lookup. It asks the fast path of the target if the chunk of the key's
   * home has been handed out, and otherwise that of the source. A value from either table is the
   * key's value, but the missing value proves nothing.
   */
  long guess(long key) {
    long home = before.home(key);
    long chunk = (home - source.slot(0)) / (Chunks.SLOTS * Slots.BYTES);
    return chunk < chunks.handedOut() ? afterwards.get(key) : before.get(key, home);
  }
}
