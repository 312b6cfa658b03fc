package io.dhash.internal.engine;

import io.dhash.internal.monitor.Events;
import io.dhash.internal.reclaim.Reclaimer;
import java.lang.System.Logger.Level;
import java.util.List;

/** Reports the threads that hold up reclamation. Only the maintenance step updates it. */
final class StallDetector {

  /** Longer than the OS keeps a runnable thread waiting. {@code MapStats} promises this figure. */
  private static final long STALL_NANOS = 1_000_000_000;

  /**
   * The most thread names in one log message, since a thousand virtual threads can stall at once.
   * The JFR events and the statistics name them all.
   */
  private static final int NAMES_LOGGED = 8;

  private final Reclaimer reclaimer;
  private volatile List<String> stalled = List.of();
  // The epoch that has not advanced while memory was pending, and when it was first seen.
  private long epoch;
  private long since;
  private boolean logged;

  StallDetector(Reclaimer reclaimer) {
    this.reclaimer = reclaimer;
  }

  List<String> stalledThreads() {
    return stalled;
  }

  /** Updates the list of stalled threads. Call it after each attempt to advance the epoch. */
  void check(long now, long pendingBytes) {
    if (pendingBytes == 0 || reclaimer.epoch() != epoch) {
      // No real epoch is 0, so the clock starts again as soon as some memory is pending.
      epoch = pendingBytes == 0 ? 0 : reclaimer.epoch();
      since = now;
      stalled = List.of();
    } else if (now - since >= STALL_NANOS) {
      List<String> laggards = List.copyOf(reclaimer.laggards());
      if (stalled.isEmpty() && !laggards.isEmpty()) {
        report(laggards, pendingBytes);
      }
      stalled = laggards;
    }
  }

  private void report(List<String> laggards, long pendingBytes) {
    for (String reader : laggards) {
      Events.stalled(reader, pendingBytes);
    }
    // Only the first report is a warning, since a thread that blocks inside a call tends
    // to do so again and again.
    System.getLogger("io.dhash")
        .log(
            logged ? Level.DEBUG : Level.WARNING,
            "A map cannot reuse {0} bytes while it waits for {1}. A hash function or a callback of read should not block, and a native reader should go idle before it does.",
            pendingBytes,
            laggards.subList(0, Math.min(laggards.size(), NAMES_LOGGED)));
    logged = true;
  }
}
