package io.dhash.stress.seam;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * A thread that runs only when the test tells it to, and only as far as it is told. It pauses just
 * before an access to native memory, and wherever the library would park it.
 */
public final class Actor<T> {
  /** Where a run has left the actor. */
  public enum State {
    PAUSED,
    /** It wanted to park, because it needs another thread to act. */
    WAITING,
    DONE
  }

  /** For a loop that touches no native memory, which the stage's budget cannot end. */
  private static final long HANG_SECONDS = 60;

  /** On the stage's clock, several times the longest that the library waits before it gives up. */
  private static final int PARKS_UNTIL_STUCK = 200;

  /** A thread's id picks its thread record, so ids must agree in their low bits from run to run. */
  private static final int ID_PERIOD = 64;

  private static final ThreadLocal<Actor<?>> CURRENT = new ThreadLocal<>();

  private final Semaphore go = new Semaphore(0);
  private final Semaphore stopped = new Semaphore(0);
  private Predicate<Step> stopAt;
  private State state = State.PAUSED;
  private boolean dismissed;
  private T result;
  private Throwable failure;

  Actor(Stage stage, int number, Supplier<T> script) {
    Thread thread;
    do {
      thread = Thread.ofVirtual().unstarted(() -> act(stage, script));
    } while (thread.threadId() % ID_PERIOD != number % ID_PERIOD);
    thread.setName("actor " + number);
    thread.start();
  }

  /** Runs until it is about to do what the point names. It may be there already. */
  public Actor<T> runTo(Point point) {
    if (!reaches(point)) {
      throw new Point.NotReached(point);
    }
    return this;
  }

  /** Like {@link #runTo}, but returns false if it ends or has to wait first. */
  public boolean reaches(Point point) {
    return runUntil(point.matches()) == State.PAUSED;
  }

  /** Runs until it has just done what the point names. */
  public Actor<T> runPast(Point point) {
    runTo(point).advance(1);
    return this;
  }

  /** Takes this many steps, or fewer if it ends or has to wait. */
  public State advance(long steps) {
    AtomicLong left = new AtomicLong(steps);
    return runUntil(_ -> left.getAndDecrement() == 0);
  }

  /** Runs to the end, and fails if it waits for another thread even once. */
  public T finish() {
    if (runUntil(_ -> false) != State.DONE) {
      throw new AssertionError("the call waits for another thread");
    }
    return result;
  }

  /** Runs on through any waiting, and returns false if only another thread can end that. */
  public boolean canFinishAlone() {
    for (int i = 0; i < PARKS_UNTIL_STUCK && state != State.DONE; i++) {
      runUntil(_ -> false);
    }
    return state == State.DONE;
  }

  /** Whether it is paused inside a method, named as for {@link Point#in}. */
  public boolean isInside(String method) {
    AtomicBoolean inside = new AtomicBoolean();
    runUntil(
        _ -> {
          inside.set(Point.isOnStack(method));
          return true;
        });
    return inside.get();
  }

  /** Runs until {@code stop}, which is tested on the actor's thread, accepts its next step. */
  private State runUntil(Predicate<Step> stop) {
    stopAt = stop;
    resume();
    switch (failure) {
      case null -> {}
      case Error error -> throw error;
      default -> throw (RuntimeException) failure;
    }
    return state;
  }

  /** Makes the gap before an actor's next call a step of its own. */
  public static void betweenCalls() {
    CURRENT.get().before(Step.NOT_NATIVE);
  }

  static Actor<?> current() {
    return CURRENT.get();
  }

  void before(Step step) {
    while (dismissed || stopAt.test(step)) {
      pause(State.PAUSED);
    }
  }

  void park() {
    pause(State.WAITING);
  }

  /** Unwinds the thread, wherever it is. */
  void dismiss() {
    dismissed = true;
    resume();
  }

  private void act(Stage stage, Supplier<T> script) {
    CURRENT.set(this);
    stage.enter();
    go.acquireUninterruptibly();
    try {
      result = dismissed ? null : script.get();
    } catch (RuntimeException | Error thrown) {
      failure = thrown;
    } finally {
      state = State.DONE;
      stopped.release();
    }
  }

  private void pause(State reason) {
    if (!dismissed) {
      state = reason;
      stopped.release();
      go.acquireUninterruptibly();
    }
    if (dismissed) {
      throw new AssertionError("the stage has closed");
    }
  }

  private void resume() {
    if (state == State.DONE) {
      return;
    }
    go.release();
    try {
      if (!stopped.tryAcquire(HANG_SECONDS, TimeUnit.SECONDS)) {
        state = State.DONE;
        throw new AssertionError("the thread hangs");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("the test was interrupted", e);
    }
  }
}
