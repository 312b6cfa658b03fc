package io.dhash.stress.torture;

import io.dhash.stress.seam.Probe;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** The threads of one round. As a probe, it interrupts their operations at random accesses. */
final class Crew implements Probe {
  static final Duration HANG = Duration.ofSeconds(30);

  private static final int LOADS_PER_YIELD = 128;

  /** The states that other threads must cope with lie between the writes of an operation. */
  private static final int WRITES_PER_YIELD = 10;

  /** A nap is long enough for other threads to rebuild the table and pass through some epochs. */
  private static final int YIELDS_PER_NAP = 32;

  private static final long MAX_NAP_NANOS = 500_000;

  private final List<Thread> threads = new ArrayList<>();
  private final AtomicReference<Throwable> failure = new AtomicReference<>();
  private final boolean slowMovers;
  private volatile boolean running = true;

  /** With {@code slowMovers}, the threads that are not workers give way before every CAS. */
  Crew(boolean slowMovers) {
    this.slowMovers = slowMovers;
  }

  /** {@code task} runs while the supplier that it is given says so. */
  void start(Thread.Builder builder, String name, Consumer<BooleanSupplier> task) {
    threads.add(
        builder
            .name(name)
            .uncaughtExceptionHandler((_, thrown) -> failure.compareAndSet(null, thrown))
            .start(() -> task.accept(() -> running)));
  }

  /** Waits for the threads to end, and throws what the first to fail threw. */
  void stop() throws InterruptedException {
    running = false;
    for (Thread thread : threads) {
      if (!thread.join(failure.get() == null ? HANG : Duration.ofMillis(100))) {
        AssertionError hang = new AssertionError(thread + " hangs (G4)");
        hang.setStackTrace(thread.getStackTrace());
        failure.compareAndSet(null, hang);
      }
    }
    Throwable first = failure.get();
    if (first != null) {
      throw new AssertionError(first.toString(), first);
    }
  }

  @Override
  @SuppressWarnings("ThreadPriorityCheck") // Disturbing the schedule is the point.
  public void before(Access access, long address, long value) {
    if (failure.get() != null) {
      // The map is damaged, so a thread could loop in it for ever.
      throw new IllegalStateException("another thread has failed");
    }
    ThreadLocalRandom random = ThreadLocalRandom.current();
    boolean load = access == Access.LOAD_PLAIN || access == Access.LOAD_VOLATILE;
    boolean mustYield = slowMovers && access == Access.CAS && !Worker.HANDLE.isBound();
    if (!mustYield && random.nextInt(load ? LOADS_PER_YIELD : WRITES_PER_YIELD) != 0) {
      return;
    }
    if (random.nextInt(YIELDS_PER_NAP) == 0) {
      LockSupport.parkNanos(random.nextLong(MAX_NAP_NANOS));
    } else if (Thread.currentThread().isVirtual()) {
      Thread.yield();
    } else {
      // On a busy machine Linux keeps a thread that yields off the cores for up to a second.
      LockSupport.parkNanos(1);
    }
  }
}
