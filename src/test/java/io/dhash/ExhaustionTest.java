package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Jvm;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** The JVM runs out of stack or heap in the middle of the library's work. */
class ExhaustionTest {
  private static final String NATIVE = "--enable-native-access=ALL-UNNAMED";

  @Test
  void aStackOverflowLeavesNoLaneClaimed() throws IOException, InterruptedException {
    assertThat(Jvm.run(List.of(NATIVE, "-Xint"), DeepWriter.class, "")).containsExactly("0 stuck");
  }

  @Test
  void maintenanceOutlivesAFullHeap() throws IOException, InterruptedException {
    assertThat(Jvm.run(List.of(NATIVE, "-Xmx16m", "-XX:+UseSerialGC"), FullHeap.class, ""))
        .endsWith("grown");
  }

  /** Lets a writer help with a rebuild at each depth near the end of its stack. */
  static final class DeepWriter {
    private static final int DEPTHS = 60;
    private static final int ALMOST_OVERLOADED = 560;
    private static int framesToSpare;

    private DeepWriter() {}

    static void main(String[] arguments) throws InterruptedException {
      int stuck = 0;
      // The first round has plenty of stack, so that no class is first initialized near the limit.
      for (int spare = 20 * DEPTHS; spare >= 0; spare = Math.min(spare - 1, DEPTHS)) {
        try (LongMap map = LongMap.builder().maintenance(new Maintenance()).build()) {
          MapFixture.fill(map, 0, ALMOST_OVERLOADED);
          framesToSpare = spare;
          Thread.ofPlatform().stackSize(256 << 10).start(() -> dive(map)).join();
          MapFixture.fill(map, 1000, 2000);
          stuck += map.stats().rebuilds() == 0 ? 1 : 0;
        }
      }
      System.out.println(stuck + " stuck");
    }

    @SuppressWarnings("InfiniteRecursion") // The stack is meant to overflow.
    private static void dive(LongMap map) {
      try {
        dive(map);
      } catch (StackOverflowError bottom) {
        if (framesToSpare-- > 0) {
          throw bottom;
        }
        for (long key = ALMOST_OVERLOADED; key < 800; key++) {
          try {
            map.put(key, key);
          } catch (StackOverflowError tooDeep) {
            // The next key may get further.
          }
        }
      }
    }
  }

  /** Asks for growth while the heap is full, and waits for it afterwards. */
  static final class FullHeap {
    private static Object[] ballast;

    private FullHeap() {}

    static void main(String[] arguments) {
      long pause = Duration.ofMillis(100).toNanos();
      try (LongMap map = LongMap.builder().build()) {
        MapFixture.fill(map, 0, 300);
        LockSupport.parkNanos(pause);
        fillHeap();
        MapFixture.fill(map, 300, 550);
        for (int i = 0; i < 3; i++) {
          LockSupport.parkNanos(pause);
        }
        ballast = null;
        while (map.stats().rebuilds() == 0) {
          LockSupport.parkNanos(pause);
        }
        System.out.println("grown");
      }
    }

    private static void fillHeap() {
      for (int size = 1024; size > 0; size /= 4) {
        try {
          while (true) {
            Object[] more = new Object[size];
            more[0] = ballast;
            ballast = more;
          }
        } catch (OutOfMemoryError full) {
          // Smaller pieces may still fit.
        }
      }
    }
  }
}
