package io.dhash.bench.suite;

import io.dhash.bench.store.Contender;
import java.util.ArrayList;
import java.util.List;

/** The flags of a forked JVM, chosen to give each contender its best case. */
final class ForkFlags {
  private static final long OFF_HEAP_MIB = 256;
  private static final long MIN_ON_HEAP_MIB = 2048;

  private ForkFlags() {}

  static List<String> of(Contender contender, int entries, Settings settings) {
    long onHeap = Math.max(MIN_ON_HEAP_MIB, (entries * contender.heapPerEntry()) >> 20);
    long scaled = Math.max(OFF_HEAP_MIB, (long) (onHeap * settings.scale()));
    long heap = contender.isOnHeap() ? scaled : OFF_HEAP_MIB;
    List<String> flags = new ArrayList<>();
    flags.add("-Xms" + heap + "m");
    flags.add("-Xmx" + heap + "m");
    flags.addAll(contender.collectorFlags(heap));
    flags.add("-XX:+AlwaysPreTouch");
    if (System.getProperty("os.name", "").equals("Linux")) {
      flags.add("-XX:+UseTransparentHugePages");
    }
    flags.add("--enable-native-access=ALL-UNNAMED");
    flags.add("--sun-misc-unsafe-memory-access=allow"); // For JMH, JCTools and Chronicle.
    flags.addAll(contender.jvmFlags());
    return flags;
  }
}
