package io.dhash.bench.store;

import java.util.List;

/** A map that is measured in a JVM of its own, whatever its keys and values are. */
public interface Contender {
  /** The name by which the forked JVM finds it. */
  String name();

  /** The name in reports. */
  String label();

  /** Whether its entries live on the Java heap, which must then be large. */
  boolean isOnHeap();

  /** Lets a ConcurrentHashMap of longs, at 87 bytes an entry, be filled without one collection. */
  default long heapPerEntry() {
    return 300;
  }

  /** The JMH iterations that pass before its code is compiled. */
  int warmUps();

  /** The flags that choose its collector and divide its heap. */
  default List<String> collectorFlags(long heapMib) {
    // It has the cheapest barriers, and no threads that run beside the benchmark's.
    return List.of("-XX:+UseParallelGC", "-Xmn" + heapMib / 2 + "m");
  }

  /** What its JVM needs beyond the flags that all get. */
  List<String> jvmFlags();
}
