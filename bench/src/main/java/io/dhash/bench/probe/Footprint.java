package io.dhash.bench.probe;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The memory that this JVM holds. The Java heap must be pre-touched: then resident memory grows
 * only by what lies outside it, and the two parts add up.
 */
public record Footprint(long residentBytes, long liveHeapBytes) {
  private static final Path STATUS = Path.of("/proc/self/status");

  /** Collects garbage and takes the figures, to compare with later. */
  public static Footprint baseline() {
    long liveHeap = liveHeap();
    return new Footprint(resident(), liveHeap);
  }

  /** The growth of resident memory and of the live heap together. */
  public long bytesSince() {
    // In this order, because the collection touches memory of its own.
    long outsideHeap = resident() - residentBytes;
    return outsideHeap + liveHeap() - liveHeapBytes;
  }

  /** The bytes of heap in use after a full collection. */
  public static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .map(pool -> pool.getCollectionUsage())
        .filter(Objects::nonNull)
        .mapToLong(usage -> usage.getUsed())
        .sum();
  }

  private static long resident() {
    try {
      String kibibytes = Files.exists(STATUS) ? fromProc() : fromPs();
      return 1024 * Long.parseLong(kibibytes.replaceAll("\\D", ""));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read this process's resident size", e);
    }
  }

  private static String fromProc() throws IOException {
    try (Stream<String> lines = Files.lines(STATUS)) {
      return lines.filter(line -> line.startsWith("VmRSS:")).findFirst().orElseThrow();
    }
  }

  private static String fromPs() throws IOException {
    String pid = Long.toString(ProcessHandle.current().pid());
    Process ps = new ProcessBuilder("ps", "-o", "rss=", "-p", pid).start();
    try (Reader output = ps.inputReader()) {
      return output.readAllAsString();
    }
  }
}
