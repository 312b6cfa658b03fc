package io.dhash.testing;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;

/**
 * Waits for the result of background work. The time limit only detects hangs, and asserts no speed.
 */
public final class Eventually {
  private Eventually() {}

  /** Runs the assertions on this thread until they pass. */
  public static void eventually(ThrowingRunnable assertions) {
    Awaitility.await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(2))
        .atMost(Duration.ofSeconds(20))
        .untilAsserted(assertions);
  }
}
