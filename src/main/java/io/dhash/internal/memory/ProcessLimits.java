package io.dhash.internal.memory;

import static io.dhash.internal.memory.KernelFiles.ABSENT;
import static io.dhash.internal.memory.KernelFiles.numberAfter;

import java.io.File;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the library far enough from each {@link Limit} that the JVM can go on. A JVM that is
 * refused memory or a mapping aborts, so a map must be refused first.
 *
 * <p>The figures come from {@code /proc}; where that is absent, there is no limit. To probe by
 * mapping the headroom would starve the JVM for an instant. The limits and the count of mappings
 * are sampled, since counting takes long, and what the library has claimed since is added. Only
 * under a quota does each claim read what the process uses. Lock-free.
 */
public final class ProcessLimits {
  static final ProcessLimits OF_THIS_PROCESS = new ProcessLimits(new File("/proc"));

  /**
   * What the JVM keeps for threads, classes and its compilers. The C library takes address space in
   * arenas of 64 MiB for as long as it gets any, so a multiple of that could leave nothing.
   */
  private static final long JVM_HEADROOM = 160L << 20;

  /**
   * The headroom is at most this many times what the library holds, so that a JVM that was near a
   * quota from its start can still have small maps.
   */
  private static final int HEADROOM_PER_BYTE_HELD = 8;

  /** The Java heap may never grow to its maximum, so it keeps at most this part of a limit. */
  private static final int LARGEST_HEADROOM_DIVISOR = 4;

  /** What a reservation leaves on top of the headroom, for the maps that then fall back. */
  private static final long FALLBACK_ROOM = 128L << 20;

  /** This part of the address space stays free, which also covers the gaps between mappings. */
  private static final int FREE_ADDRESSES_DIVISOR = 32;

  /** This part of the mappings stays free: by default 8,191, enough for 4,000 more threads. */
  private static final int FREE_MAPPINGS_DIVISOR = 8;

  /** Claims of mappings are estimates, so they are recounted after this part of the limit. */
  private static final int RECOUNT_DIVISOR = 16;

  /** Counting 50,000 mappings takes tens of milliseconds, so a sample serves for a second. */
  private static final long SAMPLE_NANOS = 1_000_000_000;

  /** The value of {@code vm.overcommit_memory} with which Linux refuses what it cannot back. */
  private static final int STRICT_OVERCOMMIT = 2;

  /** In {@code /proc/self/stat}, the stack's address is this many fields after the name. */
  private static final int STACK_FIELD = 26;

  private final File proc;

  /** What the library holds, with the claims that are under way. */
  private final AtomicLong ownAddresses = new AtomicLong();

  private final AtomicLong ownData = new AtomicLong();
  private final AtomicLong ownMappings = new AtomicLong();

  /** The bytes of the claims under way, which {@code /proc} may not show yet. */
  private final AtomicLong unsettled = new AtomicLong();

  private volatile Sample sample;
  private volatile @Nullable Limit lastRefusal;
  private volatile long lastRefusalNanos;

  /** Tests pass a stand-in for {@code /proc}. */
  ProcessLimits(File proc) {
    this.proc = proc;
    this.sample = new Sample();
  }

  /** What to add to the message for a map that has just failed to open, and so has no region. */
  public static String describeRecentRefusal() {
    Limit limit = OF_THIS_PROCESS.lastRefusal;
    boolean recent = System.nanoTime() - OF_THIS_PROCESS.lastRefusalNanos < SAMPLE_NANOS;
    return limit != null && recent ? "; " + limit.describe() : "";
  }

  void noteRefusal(Limit limit) {
    lastRefusalNanos = System.nanoTime();
    lastRefusal = limit;
  }

  /** Samples anew, unless that was done within the last second. */
  void refresh() {
    if (System.nanoTime() - sample.nanos >= SAMPLE_NANOS) {
      sample = new Sample(); // A benign race: either sample will do.
    }
  }

  /**
   * Returns the limit that forbids a request, or counts the request and returns null. The caller
   * then makes its system call, and calls {@link #settle} whatever the result.
   *
   * @param addresses bytes of address space
   * @param data bytes that become private and writable, which is what Linux calls data and commits
   * @param canFallBack whether the caller can do without, and so must leave room for those who do
   */
  @Nullable Limit claim(long addresses, long data, long mappings, boolean canFallBack) {
    if (sample.hasDrifted()) {
      sample = new Sample();
    }
    Limit limit = tryClaim(addresses, data, mappings, canFallBack);
    if (limit == null) {
      return null;
    }
    Sample refusing = sample;
    refresh();
    return refusing.equals(sample) ? limit : tryClaim(addresses, data, mappings, canFallBack);
  }

  private @Nullable Limit tryClaim(long addresses, long data, long mappings, boolean canFallBack) {
    // Counted before the check, so that of two claims that race, at least one sees the other.
    count(addresses, data, mappings);
    unsettled.addAndGet(Math.max(addresses, data));
    Limit limit = Limit.UNKNOWN;
    try {
      limit = sample.check(addresses, data, mappings, canFallBack);
      return limit;
    } finally {
      if (limit != null) {
        settle(addresses, data);
        count(-addresses, -data, -mappings);
      }
    }
  }

  void settle(long addresses, long data) {
    unsettled.addAndGet(-Math.max(addresses, data));
  }

  /** Changes what the library holds. Amounts that it has given back are negative. */
  void count(long addresses, long data, long mappings) {
    ownAddresses.addAndGet(addresses);
    ownData.addAndGet(data);
    ownMappings.addAndGet(mappings);
  }

  private String read(String name) {
    return KernelFiles.read(new File(proc, name));
  }

  private static long bytesAfter(String label, String text) {
    return Math.max(0, numberAfter(label, text)) * 1024;
  }

  /** The limits at one moment, and what the rest of the process used then. */
  private final class Sample {
    final long nanos = System.nanoTime();
    private final long addressQuota;
    private final long dataQuota;
    private final boolean isOvercommitStrict;
    private final long addressSpace;
    private final long otherAddresses;
    private final long maxMappings;
    private final long ownMappingsThen;
    private final long otherMappings;

    Sample() {
      String quotas = read("self/limits");
      addressQuota = numberAfter("Max address space", quotas);
      dataQuota = numberAfter("Max data size", quotas);
      isOvercommitStrict = numberAfter("", read("sys/vm/overcommit_memory")) == STRICT_OVERCOMMIT;
      addressSpace = stackAddress();
      otherAddresses = bytesAfter("VmSize:", read("self/status")) - ownAddresses.get();
      maxMappings = numberAfter("", read("sys/vm/max_map_count"));
      ownMappingsThen = ownMappings.get();
      otherMappings = KernelFiles.countLines(new File(proc, "self/maps")) - ownMappingsThen;
    }

    /**
     * Linux puts the first thread's stack just below the power of two where addresses end. An
     * emulator may put it anywhere, and then the end is unknown.
     */
    private long stackAddress() {
      String stat = read("self/stat");
      String[] fields = stat.substring(stat.lastIndexOf(')') + 1).split(" ", -1);
      long address = fields.length > STACK_FIELD ? numberAfter("", fields[STACK_FIELD]) : ABSENT;
      long end = 2 * Long.highestOneBit(address);
      return address > 0 && end - address < end / FREE_ADDRESSES_DIVISOR ? address : ABSENT;
    }

    boolean hasDrifted() {
      return maxMappings != ABSENT
          && Math.abs(ownMappings.get() - ownMappingsThen) > maxMappings / RECOUNT_DIVISOR;
    }

    @Nullable Limit check(long addresses, long data, long mappings, boolean canFallBack) {
      if (mappings > 0 && lacksMappings(canFallBack)) {
        return Limit.MAPPINGS;
      }
      Limit limit = addresses > 0 ? checkAddresses(canFallBack) : null;
      return limit == null && data > 0 ? checkData() : limit;
    }

    private boolean lacksMappings(boolean canFallBack) {
      long keptFree = maxMappings / FREE_MAPPINGS_DIVISOR * (canFallBack ? 2 : 1);
      return maxMappings != ABSENT && otherMappings + ownMappings.get() > maxMappings - keptFree;
    }

    private @Nullable Limit checkAddresses(boolean canFallBack) {
      long own = ownAddresses.get();
      long keptFree = addressSpace / FREE_ADDRESSES_DIVISOR * (canFallBack ? 2 : 1);
      if (addressSpace != ABSENT && otherAddresses + own > addressSpace - keptFree) {
        return Limit.ADDRESS_SPACE;
      }
      long headroom =
          canFallBack
              ? JVM_HEADROOM + FALLBACK_ROOM
              : Math.min(JVM_HEADROOM, own * HEADROOM_PER_BYTE_HELD);
      return addressQuota != ABSENT && used("VmSize:", "self/status") > addressQuota - headroom
          ? Limit.ADDRESS_QUOTA
          : null;
    }

    private @Nullable Limit checkData() {
      if (dataQuota != ABSENT && used("VmData:", "self/status") > usableData(dataQuota)) {
        return Limit.DATA_QUOTA;
      }
      long commitLimit = isOvercommitStrict ? bytesAfter("CommitLimit:", read("meminfo")) : 0;
      return commitLimit > 0 && used("Committed_AS:", "meminfo") > usableData(commitLimit)
          ? Limit.COMMIT
          : null;
    }

    private long used(String label, String file) {
      // In this order, a claim that is settled in between counts twice and not never.
      long claimed = unsettled.get();
      return claimed + bytesAfter(label, read(file));
    }

    /** The heap has its address space from the start, but becomes data only as it grows. */
    private long usableData(long limit) {
      Runtime runtime = Runtime.getRuntime();
      long most =
          Math.min(limit / LARGEST_HEADROOM_DIVISOR, ownData.get() * HEADROOM_PER_BYTE_HELD);
      long heapToCome = Math.min(runtime.maxMemory() - runtime.totalMemory(), most);
      return limit - Math.min(JVM_HEADROOM + heapToCome, most);
    }
  }
}
