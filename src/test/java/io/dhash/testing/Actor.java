package io.dhash.testing;

import com.google.common.util.concurrent.Uninterruptibles;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** A named thread that does what it is told, and stays alive in between. */
public final class Actor implements AutoCloseable {
  private final ExecutorService executor;

  public Actor(String name) {
    this(Thread.ofPlatform().name(name).daemon());
  }

  public Actor(Thread.Builder thread) {
    executor = Executors.newSingleThreadExecutor(thread.factory());
  }

  /** Runs {@code body} on that many threads, each with its number, and waits until all are dead. */
  public static void inParallel(int threads, IntConsumer body) {
    CompletableFuture<?>[] outcomes = new CompletableFuture<?>[threads];
    Thread[] started = new Thread[threads];
    IntStream.range(0, threads)
        .forEach(
            id ->
                outcomes[id] =
                    CompletableFuture.runAsync(
                        () -> body.accept(id),
                        task -> started[id] = Thread.ofPlatform().daemon().start(task)));
    finish(CompletableFuture.allOf(outcomes));
    Arrays.stream(started).forEach(Uninterruptibles::joinUninterruptibly);
  }

  /** Waits for a task, and throws what it threw. */
  public static void finish(CompletableFuture<?> task) {
    try {
      task.join();
    } catch (CompletionException failed) {
      switch (failed.getCause()) {
        case RuntimeException exception -> throw exception;
        case Error error -> throw error;
        default -> throw failed;
      }
    }
  }

  public CompletableFuture<?> start(Runnable task) {
    return CompletableFuture.runAsync(task, executor);
  }

  public void run(Runnable task) {
    finish(start(task));
  }

  @Override
  public void close() {
    executor.shutdownNow();
  }
}
