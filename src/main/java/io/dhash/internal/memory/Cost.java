package io.dhash.internal.memory;

/**
 * What an allocation takes from the process, in the three amounts that Linux limits.
 *
 * @param addresses bytes of address space
 * @param data bytes that become private and writable, which Linux counts as data and commits
 * @param mappings how many lines the allocation may add to {@code /proc/self/maps}
 */
record Cost(long addresses, long data, long mappings) {
  /** The cost of address space that is not accessible yet. */
  static Cost ofReservation(long bytes, long mappings) {
    return new Cost(bytes, 0, mappings);
  }

  /** The cost of new memory that is private and writable from the start. */
  static Cost ofMemory(long bytes, long mappings) {
    return new Cost(bytes, bytes, mappings);
  }

  /** The most by which the allocation can raise any figure of {@code /proc} that is in bytes. */
  long bytes() {
    return Math.max(addresses, data);
  }
}
