package io.dhash.stress.seam;

import io.dhash.Maintenance;
import io.dhash.internal.engine.Tuning;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import io.dhash.stress.torture.checker.CheckedMap;
import io.dhash.stress.torture.checker.CheckingMode;
import io.dhash.stress.torture.checker.Violation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/**
 * A tiny map under the memory checker, and the actors that use it. One thread runs at a time, and
 * the clock and all seeds are the stage's, so the same directions give the same run.
 */
public final class Stage implements AutoCloseable {
  /** Room for two slabs and a few tables. */
  public static final long MAX_BYTES = 512 * 1024;

  /** Far more native accesses than any test makes, unless a thread loops for ever. */
  private static final long BUDGET = 2_000_000;

  /** A park takes this long on the clock, so that the library's timed waits end after a few. */
  private static final Duration PARK = Duration.ofMillis(10);

  private static final long BUDGET_PER_PARK = 500;

  /** Long enough for any task to be due. */
  private static final Duration REST = Duration.ofSeconds(2);

  private static final ThreadLocal<Stage> CURRENT = new ThreadLocal<>();

  final SplittableRandom random = new SplittableRandom(1);
  private final Layout layout;
  private final Maintenance maintenance = new Maintenance();
  private final List<Actor<?>> actors = new ArrayList<>();
  private final Seam.Attachment probe;
  private final CheckedMap checked;
  private Throwable swallowed;
  private boolean heapSteps;
  private boolean pinsLookups;
  private long spent;
  private long nanos;

  Stage(CheckingMode mode, Subject subject, Layout layout, boolean automatic) {
    this.layout = layout;
    enter();
    // Before the checker's probe, which must see an access when it happens, not before the pause.
    probe = Seam.attach(this::before);
    checked = mode.open(subject, setup(layout, automatic, maintenance));
  }

  /** The settings that make rare paths run: two buckets, and cells that are reused one by one. */
  public static Setup setup(Layout layout, boolean automatic, Maintenance maintenance) {
    return Setup.DEFAULT
        .maxBytes(MAX_BYTES)
        .hash(layout.hash())
        .seed(layout.seed(new SplittableRandom(0)))
        .tuning(new Tuning(2, 1, automatic))
        .maintenance(maintenance);
  }

  public Specimen map() {
    return checked.specimen();
  }

  /** Lets actors pause before each volatile or atomic access to the Java heap as well. */
  public void stepOnHeapToo() {
    heapSteps = true;
  }

  /**
   * Makes every lookup hold a thread record, as it does after a failed validation, in a shared file
   * and on the portable fallback.
   */
  public void pinLookups() {
    pinsLookups = true;
  }

  /** The checker's view of the map, with its counts. */
  public CheckedMap checked() {
    return checked;
  }

  /** Returns an actor that has not started. */
  public <T> Actor<T> call(Supplier<T> script) {
    Actor<T> actor = new Actor<>(this, actors.size(), script);
    actors.add(actor);
    return actor;
  }

  /** Like {@link #call}, for a script without a result. */
  public Actor<Void> task(Runnable script) {
    return call(
        () -> {
          script.run();
          return null;
        });
  }

  /** Lets time pass, and runs the map's maintenance until it has nothing to do. */
  public void maintain() {
    nanos += REST.toNanos();
    map().engine().wakeup().signal();
    while (maintenance.doWork() > 0) {
      spend(1);
    }
  }

  /** Frees all that no thread can still hold, and waits for nobody. */
  public void reclaim() {
    var _ = checked.allocator().makeRoom(() -> true);
  }

  /**
   * Once every actor is done: each cell is reachable once or retired once, and none was misused.
   */
  public void audit() {
    checked.audit();
    reclaim();
    reclaim();
    long pending = map().stats().pendingBytes();
    if (pending != 0) {
      throw new AssertionError(pending + " bytes are never reclaimed");
    }
  }

  /** Once the map is empty and every actor is done: no table or slab has been lost. */
  public void requireNoLeak() {
    checked.requireNoLeak();
  }

  /** Once the map is closed and every actor is done. */
  public void requireFreed() {
    checked.requireFreed();
  }

  /** Throws if anything failed, even where the library has swallowed that. */
  @Override
  public void close() {
    spent = 0;
    Throwable failure = swallowed;
    try (probe;
        checked) {
      actors.forEach(Actor::dismiss);
      checked.verify();
      if (failure != null) {
        throw new AssertionError("maintenance failed: " + failure, failure);
      }
    } catch (Violation violation) {
      // The test may be failing with this very object, which cannot suppress itself.
      throw new AssertionError(violation.getMessage(), violation);
    } finally {
      CURRENT.remove();
    }
  }

  static Stage current() {
    return CURRENT.get();
  }

  void enter() {
    CURRENT.set(this);
  }

  void failLater(Throwable failure) {
    swallowed = failure;
  }

  boolean pinsLookups() {
    return pinsLookups;
  }

  long nextSeed() {
    return layout.seed(random);
  }

  long nanoTime() {
    return nanos++;
  }

  void park() {
    nanos += PARK.toNanos();
    spend(BUDGET_PER_PARK);
    if (Actor.current() != null) {
      Actor.current().park();
    }
  }

  void beforeHeapAccess() {
    if (heapSteps) {
      take(Step.NOT_NATIVE);
    }
  }

  private void before(Probe.Access access, long address, long value) {
    if (equals(current())) {
      take(new Step(access, address, value));
    }
  }

  private void take(Step step) {
    spend(1);
    if (Actor.current() != null) {
      Actor.current().before(step);
    }
  }

  private void spend(long amount) {
    spent += amount;
    if (spent > BUDGET) {
      throw new AssertionError("a thread loops or waits for ever");
    }
  }
}
