package io.dhash.internal.memory;

import java.lang.System.Logger.Level;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The native memory of one map, handed out in zeroed blocks against a budget.
 *
 * <p>A block's size is a power of two. A block is aligned to its size, or to {@link #SLAB_BYTES} if
 * it is larger. What is stored in a region names other places in it by their offset from {@link
 * #base}; offset 0 is never a node.
 */
public abstract sealed class Region permits MappedRegion, ArenaRegion {
  /** The size of a slab: the largest page size among the supported systems. */
  public static final int SLAB_BYTES = 64 * 1024;

  /** How much to fault in or discard at a time: one huge page, a millisecond or two of work. */
  public static final int STEP_BYTES = 2 * 1024 * 1024;

  /** Set this system property to {@code true} to use JDK calls alone, on Linux too. */
  public static final String PORTABLE_PROPERTY = "dhash.portable";

  /** Among the supported systems. */
  static final int SMALLEST_PAGE = 4096;

  private static final AtomicBoolean HAS_LOGGED_FALLBACK = new AtomicBoolean();

  final Account account;

  private final long base;
  private final long budget;
  private final int pageSize;
  private final AtomicLong committed = new AtomicLong();

  Region(long base, long budget, int pageSize, Account account) {
    this.account = account;
    this.base = base;
    this.budget = budget;
    this.pageSize = pageSize;
  }

  /** Opens the best kind of region that this system grants. */
  public static Region open(long budget) {
    return open(budget, ProcessLimits.OF_THIS_PROCESS);
  }

  static Region open(long budget, ProcessLimits limits) {
    if (mayUseLinux()) {
      Account account = new Account(limits);
      Region mapped = MappedRegion.reserve(budget, account, HugePages.SYSTEM_SIZE);
      if (mapped != null) {
        return mapped;
      }
      logFallback(budget, account.describeRefusal());
    }
    return new ArenaRegion(budget, new Account(limits));
  }

  private static void logFallback(long budget, String reason) {
    if (!HAS_LOGGED_FALLBACK.getAndSet(true)) {
      System.getLogger("io.dhash")
          .log(
              Level.WARNING,
              "A map with a maxBytes of "
                  + budget
                  + " cannot reserve its address range: "
                  + reason
                  + ". It falls back to allocating in pieces, with which it is slower and"
                  + " has no nativeAddress(). Later maps that fall back are not logged.");
    }
  }

  static boolean mayUseLinux() {
    return Linux.isPresent() && !Boolean.getBoolean(PORTABLE_PROPERTY);
  }

  /** The address of offset 0. */
  public final long base() {
    return base;
  }

  public final long budget() {
    return budget;
  }

  /** The size of all blocks that are allocated now. */
  public final long committedBytes() {
    return committed.get();
  }

  /** Returns the address of a block of at least {@code bytes}, or 0 if it is not to be had. */
  public final long allocate(long bytes) {
    return allocate(bytes, budget);
  }

  private long allocate(long bytes, long limit) {
    long size = blockSize(bytes);
    long before;
    do {
      before = committed.get();
      if (size > limit - before) {
        return 0;
      }
    } while (!committed.compareAndSet(before, before + size));
    long address = 0;
    try {
      address = acquire(size);
      return address;
    } finally {
      if (address == 0) {
        committed.addAndGet(-size);
      }
    }
  }

  /** Like {@link #allocate}, for the bookkeeping that must not fail on a full map. */
  final long allocateBeyondBudget(long bytes) {
    return allocate(bytes, Long.MAX_VALUE);
  }

  /** Frees a block that no thread can reach. {@code bytes} is what was asked for. */
  public final void free(long address, long bytes) {
    long size = blockSize(bytes);
    release(address, size);
    committed.addAndGet(-size);
  }

  /** What a block of at least {@code bytes} takes from the budget. */
  public final long blockSize(long bytes) {
    return Math.max(pageSize, Long.highestOneBit(bytes * 2 - 1));
  }

  /** What to add to the message for a full map, if the budget is not the only limit. */
  public String describeShortage() {
    String refusal = account.describeRefusal();
    return refusal.isEmpty() ? "" : "; " + refusal;
  }

  /**
   * Whether every address that this region has handed out can be read without a crash for as long
   * as this object is reachable, even after it is freed or the region is closed. Such a read gives
   * arbitrary bits. Optimistic lookups need this.
   */
  public boolean staysReadable() {
    return false;
  }

  /** Backs part of a block with pages, so that writers do not wait for them. Changes no word. */
  public abstract void prefault(long address, long bytes);

  /** Drops the pages under part of an unreachable block, which makes its {@link #free} quick. */
  public abstract void discard(long address, long bytes);

  /**
   * Frees every block. No thread may be inside the region, now or later, except to read one that
   * {@link #staysReadable}.
   */
  public abstract void close();

  @SuppressWarnings("restricted")
  static void zero(long address, long bytes) {
    MemorySegment.ofAddress(address).reinterpret(bytes).fill((byte) 0);
  }

  abstract long acquire(long size);

  abstract void release(long address, long size);
}
