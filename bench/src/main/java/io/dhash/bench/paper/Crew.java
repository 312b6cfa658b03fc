package io.dhash.bench.paper;

import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Dictionary.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** The threads of one measurement. Closing it stops them, and throws what any of them threw. */
final class Crew implements AutoCloseable {
  /** The operations of one call of a worker, which is compiled as a method and not in mid-loop. */
  static final int BATCH = 256;

  private final List<Thread> threads = new ArrayList<>();
  private final List<CompletableFuture<Void>> ends = new ArrayList<>();
  private final LongAdder batches = new LongAdder();
  private volatile boolean stopped;

  /** Starts a thread that does one step after another. Closing wakes it if it is parked. */
  Thread addHelper(Runnable step) {
    return start(() -> repeat(step));
  }

  /** Starts a thread that does batches in a session, and returns when it has begun. */
  void addWorker(Dictionary table, Consumer<Session> batch) {
    Semaphore begun = new Semaphore(0);
    start(
        () -> {
          begun.release();
          try (Session session = table.session()) {
            repeat(
                () -> {
                  batch.accept(session);
                  batches.increment();
                });
          }
        });
    begun.acquireUninterruptibly();
  }

  /** Lets the workers run for a while, and returns their millions of operations a second. */
  double throughputOver(long nanos) {
    long start = System.nanoTime();
    long before = batches.sum();
    while (System.nanoTime() - start < nanos) {
      LockSupport.parkNanos(start + nanos - System.nanoTime());
    }
    return (batches.sum() - before) * BATCH * 1e3 / (System.nanoTime() - start);
  }

  @Override
  public void close() {
    stopped = true;
    threads.forEach(LockSupport::unpark);
    CompletableFuture.allOf(ends.toArray(CompletableFuture<?>[]::new)).join();
  }

  private void repeat(Runnable step) {
    do {
      step.run();
    } while (!stopped);
  }

  private Thread start(Runnable body) {
    ends.add(
        CompletableFuture.runAsync(
            body, task -> threads.add(Thread.ofPlatform().daemon().start(task))));
    return threads.getLast();
  }
}
