package io.dhash.stress.seam;

import java.util.Arrays;
import java.util.stream.Stream;

/** Where tests attach their probes to the library's native accesses, for the whole JVM. */
public final class Seam {
  private static volatile Probe[] probes = {};

  private Seam() {}

  /** Detaches a probe. */
  public interface Attachment extends AutoCloseable {
    @Override
    void close();
  }

  /** Probes run in the order in which they were attached. */
  public static synchronized Attachment attach(Probe probe) {
    probes = Stream.concat(Arrays.stream(probes), Stream.of(probe)).toArray(Probe[]::new);
    return () -> detach(probe);
  }

  private static synchronized void detach(Probe probe) {
    probes = Arrays.stream(probes).filter(other -> !other.equals(probe)).toArray(Probe[]::new);
  }

  /** Called by the {@code Memory} of the tests. */
  public static void before(Probe.Access access, long address, long value) {
    for (Probe probe : probes) {
      probe.before(access, address, value);
    }
  }
}
