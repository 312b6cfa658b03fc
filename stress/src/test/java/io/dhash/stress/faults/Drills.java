package io.dhash.stress.faults;

import io.dhash.stress.Selection;
import io.dhash.stress.subject.Operations;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;

/** The moves that the tests of this package share. */
final class Drills {
  static final long MIB = 1 << 20;

  private Drills() {}

  static int sized(int quick, int full) {
    return Selection.isFull() ? full : quick;
  }

  /** Gives each key of a range itself as its value. */
  static void fill(Operations map, long from, long to) {
    LongStream.range(from, to).forEach(key -> map.put(key, key));
  }

  static void drain(Operations map, long from, long to) {
    LongStream.range(from, to).forEach(map::delete);
  }

  static void eventually(ThrowingRunnable assertions) {
    Awaitility.waitAtMost(Duration.ofSeconds(30))
        .pollInterval(Duration.ofMillis(5))
        .pollInSameThread()
        .untilAsserted(assertions);
  }

  /** Runs {@code body} on that many threads, each with its number. Fails if one of them does. */
  static void inParallel(int threads, IntConsumer body) {
    CompletableFuture.allOf(
            IntStream.range(0, threads)
                .mapToObj(
                    id ->
                        CompletableFuture.runAsync(
                            () -> body.accept(id), Thread.ofPlatform().daemon()::start))
                .toArray(CompletableFuture<?>[]::new))
        .join();
  }

  /** Repeats {@code background} on another thread until {@code test} has ended. */
  static void during(Runnable background, Runnable test) {
    AtomicBoolean over = new AtomicBoolean();
    inParallel(
        2,
        id -> {
          try {
            do {
              (id == 0 ? background : test).run();
            } while (id == 0 && !over.get());
          } finally {
            over.set(true);
          }
        });
  }
}
