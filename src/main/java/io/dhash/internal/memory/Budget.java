package io.dhash.internal.memory;

import java.nio.file.Path;

/** The limits of a region's budget. */
public final class Budget {
  /** Room for the header, two small tables and two slabs. */
  public static final long MIN = 256 * 1024;

  /** A region reserves twice its budget, so 1,000 default maps take half of x86-64's 128 TiB. */
  private static final long MAX_DEFAULT = 32L << 30;

  /** More than any machine holds, and small enough to reserve. */
  private static final long MAX = 16L << 40;

  /** Every block takes a page at least, which matters where pages are 64 KiB. */
  private static final int MIN_PAGES = 16;

  private Budget() {}

  /** The default budget: the memory of the machine, or of the container. */
  public static long ofMachine() {
    return Machine.BYTES;
  }

  /** The nearest budget that a region can work with. */
  public static long usable(long bytes) {
    long least = Linux.isPresent() ? (long) MIN_PAGES * Linux.pageSize() : MIN;
    return Math.clamp(bytes, least, MAX);
  }

  /** Asked once and only on demand, since the first answer takes milliseconds. */
  private static final class Machine {
    static final long BYTES = Math.min(new MachineMemory(Path.of("/")).bytes(), MAX_DEFAULT);
  }
}
