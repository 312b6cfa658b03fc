package io.dhash.internal.rebuild;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.maintenance.FailureLog;
import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.monitor.Events;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import io.dhash.internal.table.ThreadContext;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Plans, steps and finishes the rebuilds of one map, on any engine. It has three kinds of caller:
 * maintenance calls {@link #maintain}, writers call {@link #afterWrites}, and users' calls of
 * {@code rebuild} come through a {@link RebuildRequest}. No code of this class waits for another
 * thread, though a step on an engine that locks may. The caller of each method holds a thread
 * record, unless the method says otherwise.
 *
 * @param <T> the engine's table
 */
public final class RebuildCoordinator<T extends RebuildableTable> {
  /** The most threads that can work on one rebuild. */
  public static final int MAX_MOVERS = Layout.Table.MAX_LANES;

  /** How long to leave a rebuild alone after a step has found nothing to do. */
  static final long PAUSE_NANOS = 100_000;

  /**
   * Planning pauses while this many blocks of old tables wait for readers. At two blocks for each
   * table, that is enough to grow from nothing to any size behind one stalled reader. It also keeps
   * DHASH's eight-bit generations from wrapping during one call.
   */
  private static final int MAX_RETIRED_BLOCKS = 80;

  /**
   * While maintenance has work, it takes a step at least once a tick. After two ticks without a
   * step, it is taken to be not running.
   */
  private static final long ABSENCE_NANOS = 2 * MaintenanceTask.TICK;

  /** Freeing part of a table takes a system call, so a writer does it at only some reports. */
  private static final int REPORTS_PER_FREEING = 16;

  private static final Duty[] DUTIES = Duty.values();

  static {
    // Initialize the enums now. A writer might do so with its stack or the Java heap used up, and a
    // class whose initializer has failed can never be used.
    var _ = Cause.values();
    var _ = Rebuild.Progress.values();
  }

  final RebuildableEngine<T> engine;
  final ResizePolicy<? super T> policy;
  final NativeAllocator allocator;

  /** If false, as in some tests, a table is replaced only on request or when it is full. */
  final boolean automatic;

  private final SizeCounter sizes;
  private final FloodDetector floods;

  /**
   * The key from which {@link #nextSeed} derives seeds. A writer must not call {@code
   * SecureRandom}, which takes a lock, so that is called only once, here.
   */
  private final long secret = Seeds.next();

  private final AtomicLong seedsDrawn = new AtomicLong();

  /**
   * When maintenance last took a step. It is only a hint: a stale time makes writers help sooner.
   */
  private volatile long lastMaintained = System.nanoTime() - ABSENCE_NANOS;

  /** Logging takes locks, so a writer that finishes a rebuild leaves this for maintenance. */
  private final AtomicReference<@Nullable Throwable> unloggedHashFailure = new AtomicReference<>();

  // Only maintenance uses these.
  private final FailureLog hashFailures =
      new FailureLog("A map's hash failed for a key, which the default hash has placed instead");
  private long pause;

  public RebuildCoordinator(
      RebuildableEngine<T> engine,
      ResizePolicy<? super T> policy,
      NativeAllocator allocator,
      SizeCounter sizes,
      FloodDetector floods,
      boolean automatic) {
    this.engine = engine;
    this.policy = policy;
    this.allocator = allocator;
    this.sizes = sizes;
    this.floods = floods;
    this.automatic = automatic;
  }

  /** The current table. Its shape and its sequence number can be read without a thread record. */
  public T current() {
    return engine.current();
  }

  public ResizePolicy<? super T> policy() {
    return policy;
  }

  public boolean canChangeHash() {
    return engine.canChangeHash();
  }

  long size() {
    return sizes.count();
  }

  // Maintenance

  /** Does one bounded step of whatever is due, and returns the delay until the next. */
  public long maintain(ThreadContext thread, long now) {
    lastMaintained = now;
    T table = engine.current();
    logHashFailure(table);
    Rebuild rebuild = table.rebuild();
    if (rebuild != null) {
      return advance(thread, rebuild);
    }
    long delay = table.memory.prefaultSome() ? MaintenanceTask.AGAIN : MaintenanceTask.SLEEP;
    return automatic ? Math.min(delay, decide(thread, table, now)) : delay;
  }

  /** Takes a step of a planned rebuild for maintenance, and returns the delay until the next. */
  private long advance(ThreadContext thread, Rebuild rebuild) {
    if (rebuild.isAttended()) {
      // The caller of rebuild moves the entries, and signals maintenance when it stops.
      return rebuild.target().memory.prefaultSome() ? MaintenanceTask.AGAIN : MaintenanceTask.SLEEP;
    }
    // After each step that finds nothing to do, the pause doubles, since the thread that the
    // rebuild waits for may be stalled for long.
    pause =
        step(thread, rebuild)
            ? MaintenanceTask.AGAIN
            : Math.clamp(2 * pause, PAUSE_NANOS, MaintenanceTask.TICK);
    return pause;
  }

  /** Plans a rebuild if one is due, and returns the delay until maintenance should look again. */
  private long decide(ThreadContext thread, T table, long now) {
    long delay = policy.review(table, now);
    if (answerFlood(thread, table, now) != null || planIfDue(table) != null) {
      return MaintenanceTask.AGAIN;
    }
    boolean isPutOff = floods.hasSuspect() || policy.due(table, size()) != null;
    return isPutOff ? Math.min(delay, MaintenanceTask.TICK) : delay;
  }

  private void logHashFailure(T table) {
    Throwable failure = unloggedHashFailure.getAndSet(null);
    if (failure != null) {
      hashFailures.failed(failure);
    } else if (table.strays.isEmpty()) {
      hashFailures.succeeded();
    }
  }

  // Writers

  /**
   * Called by a writer about once in {@link SizeCounter#REPORT_EVERY} inserts or removals, after
   * its operation has taken effect. Wakes maintenance if a rebuild is due, and has the writer do a
   * bounded share of any work with which maintenance is late.
   *
   * @param inserts about how many keys the writer has added since its last call, or 0 after
   *     removals
   */
  public void afterWrites(ThreadContext writer, int inserts) {
    try {
      writer.insertsSinceSuspicion =
          floods.hasSuspect() ? writer.insertsSinceSuspicion + inserts : 0;
      Duty late = firstLateDuty(writer);
      boolean moreToFree = freeOldTables(writer, late);
      // Read the table only now. Freeing passes a quiescent state, after which a table that was
      // read earlier may be gone.
      T table = engine.current();
      Rebuild rebuild = table.rebuild();
      if (rebuild == null && automatic) {
        wakeMaintenance(table, inserts);
        rebuild = late == null || moreToFree ? null : planLate(writer, table, late);
      }
      if (rebuild != null) {
        conclude(rebuild, rebuild.assist(writer, late));
      }
    } catch (VirtualMachineError | IllegalStateException outOfStackOrHeapOrClosed) {
      // The writer's own operation has succeeded, and its call must return normally. Leave the work
      // to maintenance.
      allocator.wakeup().signal();
    }
  }

  private @Nullable Duty firstLateDuty(ThreadContext writer) {
    T table = engine.current();
    for (Duty duty : DUTIES) {
      if ((automatic || duty == Duty.FREE_OLD_TABLES) && isLate(duty, table, writer)) {
        return duty;
      }
    }
    return null;
  }

  /**
   * The one rule for when writers step in: maintenance is late once the policy finds a duty
   * overdue. A duty that is not urgent is still left to maintenance as long as that is running,
   * since helping with a shrink or a flood would delay the writer's own calls by milliseconds.
   */
  private boolean isLate(Duty duty, T table, ThreadContext writer) {
    return policy.isOverdue(duty, table, writer)
        && (duty.isUrgent || System.nanoTime() - lastMaintained >= ABSENCE_NANOS);
  }

  /**
   * Frees part of the old tables if it is this writer's turn. Returns whether more can be freed at
   * once, in which case planning should wait, since a new table may need that memory.
   */
  private boolean freeOldTables(ThreadContext writer, @Nullable Duty late) {
    if (late == null || allocator.retiredTables().count() == 0) {
      return false;
    }
    boolean isDue =
        !late.isUrgent
            || (++writer.turns % REPORTS_PER_FREEING == 0
                && isLate(Duty.FREE_OLD_TABLES, engine.current(), writer));
    return isDue && allocator.collect(writer);
  }

  private void wakeMaintenance(T table, int inserts) {
    if (policy.due(table, sizes.estimate()) != null) {
      allocator.wakeup().signal();
    } else if (inserts == 0) {
      // The removals that other threads have not reported may have made a shrink due.
      allocator.wakeup().signalIfAsleep();
    }
  }

  /** Plans the rebuild that a late duty calls for, if any, on behalf of maintenance. */
  private @Nullable Rebuild planLate(ThreadContext writer, T table, Duty late) {
    Rebuild answer =
        late == Duty.ANSWER_FLOOD ? answerFlood(writer, table, System.nanoTime()) : null;
    if (answer != null) {
      writer.insertsSinceSuspicion = 0;
      return answer;
    }
    return late == Duty.FREE_OLD_TABLES ? null : planIfDue(table);
  }

  /**
   * Plans a rebuild for a writer that cannot go on until the table is replaced, however many old
   * tables readers still hold. Returns false if the table has no rebuild and there is no memory for
   * one.
   */
  public boolean ensurePlan(T table) {
    if (table.rebuild() == null) {
      long size = size() + 1;
      Cause cause = Objects.requireNonNullElse(policy.due(table, size), Cause.PURGE);
      TableShape shape = successorOf(table, policy.nextSize(table, size), table.shape.hasher());
      return plan(table, shape, cause) != null || table.rebuild() != null;
    }
    return true;
  }

  // Planning

  private @Nullable Rebuild planIfDue(T table) {
    long size = size();
    Cause cause = policy.due(table, size);
    if (cause == null) {
      return null;
    }
    long buckets = policy.nextSize(table, size);
    return mayPlan(table, buckets)
        ? plan(table, successorOf(table, buckets, table.shape.hasher()), cause)
        : null;
  }

  /**
   * Holds an inquiry into a suspected flood, if one is due. Returns the rebuild that it has planned
   * in response, or null.
   */
  private @Nullable Rebuild answerFlood(ThreadContext thread, T table, long now) {
    if (!floods.tryBeginInquiry(now)) {
      return null;
    }
    try {
      long size = size();
      long buckets = policy.nextSize(table, size);
      int length = mayPlan(table, buckets) ? chainOfSuspect(thread, table) : 0;
      if (length <= engine.longestLikelyChain(table, size)) {
        return null;
      }
      Hasher current = table.shape.hasher();
      if (!engine.canChangeHash()) {
        floods.record(now, length, current, current);
        return null;
      }
      Hasher answer = floods.answerFor(now, current);
      Rebuild rebuild = plan(table, new TableShape(buckets, answer, nextSeed()), Cause.FLOOD);
      if (rebuild == null) {
        floods.keepSuspect();
      }
      // If another thread's rebuild was planned first, the flood has not been answered. Do not
      // record it, since that would lengthen the pause before the next inquiry.
      if (rebuild != null || table.rebuild() == null) {
        floods.record(now, length, current, answer);
      }
      return rebuild;
    } finally {
      floods.endInquiry();
    }
  }

  private int chainOfSuspect(ThreadContext thread, T table) {
    long bucket;
    try {
      bucket = table.bucket(thread, floods.takeSuspect());
    } catch (Throwable fromUsersHash) {
      // The key may have left the map long ago, and the exception is not this caller's concern.
      return 0;
    }
    return engine.chainLength(table, bucket, FloodDetector.MAX_COUNTED);
  }

  private TableShape successorOf(T table, long buckets, Hasher hasher) {
    return new TableShape(
        buckets, hasher, policy.reseedsAlways() ? nextSeed() : table.shape.seed());
  }

  private long nextSeed() {
    return Hasher.SIPHASH.function().applyAsLong(seedsDrawn.incrementAndGet(), secret);
  }

  /**
   * Whether a rebuild to this size may be planned, given the old tables that readers still hold.
   * Their memory limits other rebuilds but not growth, since all earlier tables of a growing map
   * are together smaller than the next.
   */
  boolean mayPlan(T table, long buckets) {
    return hasFewOldTables()
        && (buckets > table.buckets()
            || allocator.retiredTables().bytes() <= 2 * table.memory.bytes());
  }

  boolean hasFewOldTables() {
    return allocator.retiredTables().count() < MAX_RETIRED_BLOCKS;
  }

  /**
   * Allocates a target and attaches a rebuild to the source. Returns that rebuild, which has not
   * begun, or null if memory is short or another thread's rebuild came first.
   */
  @Nullable Rebuild plan(T source, TableShape shape, Cause cause) {
    if (source.rebuild() != null) {
      return null;
    }
    TableMemory memory = engine.allocate(shape.buckets());
    if (memory == null) {
      return null;
    }
    Rebuild accepted = null;
    allocator.beginTransfer();
    try {
      Rebuild rebuild = engine.plan(source, shape, memory, cause);
      accepted = source.replaceRebuild(null, rebuild) ? rebuild : null;
    } finally {
      if (accepted == null) {
        // This also runs if engine.plan has run out of Java heap.
        memory.free();
      }
      allocator.endTransfer();
    }
    allocator.wakeup().signal();
    return accepted;
  }

  // Stepping and finishing

  /** Whether a rebuild has finished or has been abandoned. It needs no thread record. */
  public boolean isOver(Rebuild rebuild) {
    return !rebuild.equals(engine.current().rebuild());
  }

  /**
   * Faults in a step of the target or, once that is done, moves a step of the entries. Returns
   * whether there was anything to do for this thread.
   */
  public boolean step(ThreadContext thread, Rebuild rebuild) {
    if (isOver(rebuild)) {
      // Its tables may have been freed. If it is not over, the caller's thread record protects
      // them.
      return false;
    }
    return rebuild.target().memory.prefaultSome() || conclude(rebuild, rebuild.step(thread));
  }

  /**
   * Finishes or drops the rebuild if that is what a step's result calls for. Returns whether the
   * step made progress.
   */
  public boolean conclude(Rebuild rebuild, Rebuild.Progress progress) {
    if (progress == Rebuild.Progress.COMPLETE || progress == Rebuild.Progress.ABANDONED) {
      allocator.beginTransfer();
      try {
        end(rebuild, progress);
      } finally {
        allocator.endTransfer();
      }
    }
    return progress != Rebuild.Progress.NONE;
  }

  private void end(Rebuild rebuild, Rebuild.Progress progress) {
    RebuildableTable source = rebuild.source();
    RebuildableTable target = rebuild.target();
    if (progress == Rebuild.Progress.ABANDONED) {
      if (source.replaceRebuild(rebuild, null)) {
        target.memory.retire();
      }
    } else if (rebuild.finish()) {
      source.memory.retire();
      unloggedHashFailure.compareAndSet(null, rebuild.hashFailure());
      Events.rebuilt(
          rebuild.cause().name(),
          source.buckets(),
          target.buckets(),
          target.shape.hasher().name(),
          rebuild.elapsedNanos());
    }
    allocator.wakeup().signal();
  }
}
