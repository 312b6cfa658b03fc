package io.dhash.stress.seam;

/** Sees every access to native memory, on the thread that makes it, just before it happens. */
@FunctionalInterface
public interface Probe {
  /** The methods of {@code Memory}. */
  enum Access {
    LOAD_PLAIN,
    LOAD_VOLATILE,
    STORE_PLAIN,
    STORE_RELEASE,
    CAS,
    ADD
  }

  /** {@code value} is what would be stored or added, and 0 for a load. */
  void before(Access access, long address, long value);
}
