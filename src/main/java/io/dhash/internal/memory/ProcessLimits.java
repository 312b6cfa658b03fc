package io.dhash.internal.memory;

import static io.dhash.internal.memory.KernelFiles.ABSENT;
import static io.dhash.internal.memory.KernelFiles.bytesAfter;
import static io.dhash.internal.memory.KernelFiles.numberAfter;

import java.io.File;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the library far enough from each {@link Limit} that the JVM can go on. A JVM that is
 * refused memory or a mapping aborts, so a map must be refused first.
 *
 * <p>Every allocation is first <em>claimed</em> here, then made, and then <em>settled</em>. A claim
 * is refused if it would leave the JVM too little <em>headroom</em> below a limit.
 *
 * <p>The figures come from {@code /proc}; where that is absent, there is no limit. Trying to map
 * the headroom would also tell, but would starve the JVM for an instant. The limits and the count
 * of mappings are sampled now and then, and what the library has claimed since is added to the
 * sample. Only under a quota does each claim read what the process uses. Lock-free.
 */
public final class ProcessLimits {
  static final ProcessLimits OF_THIS_PROCESS =
      new ProcessLimits(new File("/proc"), System::nanoTime);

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

  /** The Java heap may never grow to its maximum, so at most a quarter of a limit is kept free. */
  private static final int LARGEST_HEADROOM_DIVISOR = 4;

  /** What a reservation leaves on top of the headroom, for the maps that then fall back. */
  private static final long FALLBACK_ROOM = 128L << 20;

  /** A 32nd of the address space stays free, which also covers the gaps between mappings. */
  private static final int FREE_ADDRESSES_DIVISOR = 32;

  /** An eighth of the mappings stays free: by default 8,191, enough for 4,000 more threads. */
  private static final int FREE_MAPPINGS_DIVISOR = 8;

  /**
   * Ranges that outlive their maps take at most half of the address space and of the mappings, so
   * that maps of other sizes find room even if the garbage collector never runs.
   */
  private static final int KEPT_RANGES_DIVISOR = 2;

  /** Claims of mappings are estimates, so a 16th of the limit in claims forces a recount. */
  private static final int RECOUNT_DIVISOR = 16;

  /** Counting 50,000 mappings takes tens of milliseconds, so a sample serves for a second. */
  private static final long SAMPLE_NANOS = 1_000_000_000;

  /** The value of {@code vm.overcommit_memory} with which Linux refuses what it cannot back. */
  private static final int STRICT_OVERCOMMIT = 2;

  /** In {@code /proc/self/stat}, the stack's address is this many fields after the name. */
  private static final int STACK_FIELD = 26;

  private final File proc;
  private final LongSupplier nanoClock;

  /** What the library holds, with the claims that are under way. */
  private final CostCounter own = new CostCounter();

  /** The bytes of the claims under way, which {@code /proc} may not show yet. */
  private final AtomicLong unsettled = new AtomicLong();

  /** These are counted in {@link #own}, until they are unmapped. */
  private final RangePool idleRanges = new RangePool();

  // Threads may race to replace a sample. That is benign, since either new sample will do.
  private volatile ByteLimits byteLimits;
  private volatile MappingCount mappingCount;

  private volatile @Nullable Limit lastRefusal;
  private volatile long lastRefusalNanos;

  /** Tests pass stand-ins for {@code /proc} and the clock. */
  ProcessLimits(File proc, LongSupplier nanoClock) {
    this.proc = proc;
    this.nanoClock = nanoClock;
    this.byteLimits = new ByteLimits();
    this.mappingCount = new MappingCount();
  }

  /** What to add to the message for a map that has just failed to open, and so has no region. */
  public static String describeRecentRefusal() {
    Limit limit = OF_THIS_PROCESS.lastRefusal;
    boolean recent = !OF_THIS_PROCESS.isOld(OF_THIS_PROCESS.lastRefusalNanos);
    return limit != null && recent ? "; " + limit.describe() : "";
  }

  RangePool idleRanges() {
    return idleRanges;
  }

  /** Whether a range that has just been reserved may stay mapped after its map is closed. */
  boolean canKeepRange() {
    return byteLimits.hasAddressesToSpare() && mappingCount.hasMappingsToSpare();
  }

  void noteRefusal(Limit limit) {
    lastRefusalNanos = nanoClock.getAsLong();
    lastRefusal = limit;
  }

  /** Takes new samples in place of those that are a second old. */
  void refresh() {
    refreshByteLimits();
    refreshMappingCount();
  }

  /** Returns whether it took a new sample. */
  private boolean refreshByteLimits() {
    boolean old = isOld(byteLimits.nanos);
    if (old) {
      byteLimits = new ByteLimits();
    }
    return old;
  }

  /** Returns whether it took a new sample. */
  private boolean refreshMappingCount() {
    boolean old = isOld(mappingCount.nanos);
    if (old) {
      mappingCount = new MappingCount();
    }
    return old;
  }

  private boolean isOld(long nanos) {
    return nanoClock.getAsLong() - nanos >= SAMPLE_NANOS;
  }

  /**
   * Returns the limit that forbids an allocation, or counts its cost and returns null. The caller
   * then makes its system call, and calls {@link #settle} whatever the result.
   *
   * <p>A put may be waiting for the answer, and holds up reclamation meanwhile. So only a claim
   * that adds mappings ever waits for them to be counted.
   *
   * @param canFallBack whether the caller can use an {@link ArenaRegion} instead. Such a claim is
   *     refused earlier, so that there is still room for that region.
   */
  @Nullable Limit claim(Cost cost, boolean canFallBack) {
    if (cost.mappings() > 0 && mappingCount.hasDrifted()) {
      mappingCount = new MappingCount();
    }
    Limit limit = tryClaim(cost, canFallBack);
    if (limit == null) {
      return null;
    }
    // The sample that refused may be out of date.
    boolean refreshed = limit == Limit.MAPPINGS ? refreshMappingCount() : refreshByteLimits();
    return refreshed ? tryClaim(cost, canFallBack) : limit;
  }

  private @Nullable Limit tryClaim(Cost cost, boolean canFallBack) {
    // Counted before the check, so that of two claims that race, at least one sees the other.
    own.add(cost);
    unsettled.addAndGet(cost.bytes());
    Limit limit = Limit.UNKNOWN;
    try {
      boolean lacksMappings = cost.mappings() > 0 && mappingCount.isTooHigh(canFallBack);
      limit = lacksMappings ? Limit.MAPPINGS : byteLimits.check(cost, canFallBack);
      return limit;
    } finally {
      if (limit != null) {
        settle(cost);
        giveBack(cost);
      }
    }
  }

  /** Ends a claim: the system call has returned, so {@code /proc} shows whatever it allocated. */
  void settle(Cost cost) {
    unsettled.addAndGet(-cost.bytes());
  }

  /** Stops counting a claim whose allocation has failed or has been freed. */
  void giveBack(Cost cost) {
    own.subtract(cost);
  }

  private String read(String name) {
    return KernelFiles.read(new File(proc, name));
  }

  /** A sample of the limit on mappings and of their number. It is slow to take. */
  private final class MappingCount {
    final long nanos = nanoClock.getAsLong();
    private final long max = numberAfter("", read("sys/vm/max_map_count"));
    private final long ownThen = own.sum().mappings();
    private final long others = KernelFiles.countLines(new File(proc, "self/maps")) - ownThen;

    /** Whether so much has been claimed or given back since that the errors may have added up. */
    boolean hasDrifted() {
      return max != ABSENT && Math.abs(own.sum().mappings() - ownThen) > max / RECOUNT_DIVISOR;
    }

    boolean hasMappingsToSpare() {
      return max == ABSENT || others + own.sum().mappings() <= max / KEPT_RANGES_DIVISOR;
    }

    boolean isTooHigh(boolean canFallBack) {
      long keptFree = max / FREE_MAPPINGS_DIVISOR * (canFallBack ? 2 : 1);
      return max != ABSENT && others + own.sum().mappings() > max - keptFree;
    }
  }

  /** A sample of the limits on address space and data. It is quick to take. */
  private final class ByteLimits {
    final long nanos = nanoClock.getAsLong();
    private final long addressQuota;
    private final long dataQuota;
    private final boolean isOvercommitStrict;
    private final long addressSpace;

    /** The address space that the rest of the process used when the sample was taken. */
    private final long otherAddresses;

    ByteLimits() {
      String quotas = read("self/limits");
      addressQuota = numberAfter("Max address space", quotas);
      dataQuota = numberAfter("Max data size", quotas);
      isOvercommitStrict = numberAfter("", read("sys/vm/overcommit_memory")) == STRICT_OVERCOMMIT;
      addressSpace = stackAddress();
      otherAddresses = bytesAfter("VmSize:", read("self/status")) - own.sum().addresses();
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

    /** Under a quota there are none, since the JVM and the other maps may need them all. */
    boolean hasAddressesToSpare() {
      long used = otherAddresses + own.sum().addresses();
      return addressQuota == ABSENT
          && (addressSpace == ABSENT || used <= addressSpace / KEPT_RANGES_DIVISOR);
    }

    @Nullable Limit check(Cost cost, boolean canFallBack) {
      Limit limit = cost.addresses() > 0 ? checkAddresses(canFallBack) : null;
      return limit == null && cost.data() > 0 ? checkData() : limit;
    }

    private @Nullable Limit checkAddresses(boolean canFallBack) {
      long held = own.sum().addresses();
      long keptFree = addressSpace / FREE_ADDRESSES_DIVISOR * (canFallBack ? 2 : 1);
      if (addressSpace != ABSENT && otherAddresses + held > addressSpace - keptFree) {
        return Limit.ADDRESS_SPACE;
      }
      long headroom =
          canFallBack
              ? JVM_HEADROOM + FALLBACK_ROOM
              : Math.min(JVM_HEADROOM, held * HEADROOM_PER_BYTE_HELD);
      return addressQuota != ABSENT && used("VmSize:") > addressQuota - headroom
          ? Limit.ADDRESS_QUOTA
          : null;
    }

    private @Nullable Limit checkData() {
      if (dataQuota != ABSENT && used("VmData:") > usableData(dataQuota)) {
        return Limit.DATA_QUOTA;
      }
      return isOvercommitStrict && isNearCommitLimit() ? Limit.COMMIT : null;
    }

    /** A figure of {@code /proc/self/status}, with the claims that it may not show yet. */
    private long used(String label) {
      // The claims are read first. One that is settled in between then counts twice, which is
      // safe. In the other order it would not count at all.
      long claimed = unsettled.get();
      return claimed + bytesAfter(label, read("self/status"));
    }

    private boolean isNearCommitLimit() {
      long claimed = unsettled.get(); // Before the file, for the reason given in used().
      String meminfo = read("meminfo");
      long limit = bytesAfter("CommitLimit:", meminfo);
      return limit > 0 && claimed + bytesAfter("Committed_AS:", meminfo) > usableData(limit);
    }

    /**
     * A limit on data, less the headroom. That includes room for the Java heap, which has its
     * address space from the start but counts as data only as it grows.
     */
    private long usableData(long limit) {
      Runtime runtime = Runtime.getRuntime();
      long most =
          Math.min(limit / LARGEST_HEADROOM_DIVISOR, own.sum().data() * HEADROOM_PER_BYTE_HELD);
      long heapToCome = Math.min(runtime.maxMemory() - runtime.totalMemory(), most);
      return limit - Math.min(JVM_HEADROOM + heapToCome, most);
    }
  }
}
