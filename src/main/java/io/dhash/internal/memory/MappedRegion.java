package io.dhash.internal.memory;

import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A region that is one Linux mapping, reserved at the start and made accessible as it fills.
 *
 * <p>It has two {@link Zone}s. The low one holds blocks below 2 MiB, slabs above all. The high one
 * holds the large bucket arrays. Each zone hands out fresh addresses in order, and a freed block
 * waits, without its pages, for the next request of its size. Free blocks do not merge, so the high
 * zone can run out before the budget does; a large block then gets a mapping of its own, an
 * <em>annex</em>, whose offset may be negative. Native readers follow no such offset, so a region
 * is <em>confined</em> before it is shared, and then goes without the block.
 *
 * <p>A private region usually {@linkplain #staysReadable stays readable}. It then keeps each of its
 * {@link AddressRange}s mapped for as long as it is reachable, and its close only wipes them and
 * passes them on to later regions.
 *
 * <p>A child of {@code fork} finds zeros in place of private memory. A copy would be frozen, and
 * native readers there would take its values for current ones.
 */
public sealed class MappedRegion extends Region permits FileRegion {
  /** The smallest block of the high zone, and the alignment of the base and of both zones. */
  static final long LARGE_BLOCK = HugePages.USUAL_SIZE;

  /**
   * The low zone has small pages for the length of this many huge ones, since a huge page is
   * resident in full after one write.
   */
  private static final int SMALL_START_IN_HUGE_PAGES = 4;

  /** Blocks that are aligned to a larger huge page leave gaps, for which this many are added. */
  private static final int PADDING_IN_HUGE_PAGES = 2;

  /** Room in the low zone, beyond the budget, for small tables that were freed and for padding. */
  private static final long LOW_ZONE_SLACK = 32L << 20;

  private final AddressRange range;
  private final boolean staysReadable;
  private final long hugePage;
  private final HugePages slabPages;
  private final Zone low;
  private final Zone high;
  private final Deque<AddressRange> annexes = new ConcurrentLinkedDeque<>();

  /** What {@link AddressRange#keepMapped} has returned. They only need to be reachable. */
  @SuppressWarnings("ModifiedButNotUsed")
  private final Deque<Object> tokens = new ConcurrentLinkedDeque<>();

  /** An address has 48 bits, so no block has more. */
  private final List<Deque<Long>> freeBySizeBit =
      Stream.<Deque<Long>>generate(ConcurrentLinkedDeque::new).limit(48).toList();

  private final AtomicReference<Extent> extent = new AtomicReference<>(Extent.UNDECIDED);

  /** What backs a region, and what becomes of its ranges at the close. */
  enum Kind {
    FILE,
    PRIVATE_UNTIL_CLOSED,
    PRIVATE_STAYING_READABLE
  }

  /** A region can have annexes or be confined, never both. Whichever is asked for first wins. */
  private enum Extent {
    UNDECIDED,
    ANNEXED,
    CONFINED
  }

  /** The range is {@link #LARGE_BLOCK} longer than the region, to have room for alignment. */
  MappedRegion(AddressRange range, long budget, Account account, long hugePage, Kind kind) {
    super(alignUp(range.address(), LARGE_BLOCK), budget, Linux.pageSize(), account);
    boolean isPrivate = kind != Kind.FILE;
    this.range = range;
    this.staysReadable = kind == Kind.PRIVATE_STAYING_READABLE;
    this.hugePage = hugePage;
    long split = base() + lowZoneBytes(budget);
    long end = base() + bytes();
    long hugeStart =
        Math.min(alignUp(base() + SMALL_START_IN_HUGE_PAGES * hugePage, hugePage), split);
    slabPages = new HugePages(isPrivate ? hugeStart : base(), split, isPrivate);
    low = new Zone(account, base(), hugeStart, split, hugePage, isPrivate);
    high = new Zone(account, split, end, end, hugePage, isPrivate);
    keepMapped(range);
  }

  /** Returns null if the process cannot spare the address space. The account then tells why. */
  static @Nullable MappedRegion reserve(long budget, Account account, long hugePage) {
    boolean hasGaps = hugePage > LARGE_BLOCK && budget >= hugePage;
    // A table takes at most a quarter of the budget, so a high zone of one budget has room for two
    // tables of every size.
    long bytes = bytesFor(budget, 1) + (hasGaps ? PADDING_IN_HUGE_PAGES * hugePage : 0);
    AddressRange range = AddressRange.reuse(account, bytes + LARGE_BLOCK, /* canFallBack= */ true);
    if (range != null) {
      return new MappedRegion(range, budget, account, hugePage, Kind.PRIVATE_STAYING_READABLE);
    }
    range = AddressRange.reserve(account, bytes + LARGE_BLOCK, 1, /* canFallBack= */ true);
    if (range == null) {
      return null;
    }
    // The same advice throughout keeps a small map at two mappings: the open part and the rest.
    range.resetAdvice();
    Kind kind =
        account.limits().canKeepRange() ? Kind.PRIVATE_STAYING_READABLE : Kind.PRIVATE_UNTIL_CLOSED;
    return new MappedRegion(range, budget, account, hugePage, kind);
  }

  private void keepMapped(AddressRange used) {
    if (staysReadable) {
      tokens.add(used.keepMapped());
    }
  }

  @Override
  public final boolean staysReadable() {
    return staysReadable;
  }

  /** Makes whole private pages read as zeros in a child of {@code fork}, from Linux 4.14 on. */
  public static void hideFromChildren(long address, long bytes) {
    Linux.advise(address, bytes, Linux.MADV_WIPEONFORK);
  }

  static long bytesFor(long budget, int budgetsInHighZone) {
    return lowZoneBytes(budget) + budgetsInHighZone * alignUp(budget, LARGE_BLOCK);
  }

  private static long lowZoneBytes(long budget) {
    return alignUp(budget, LARGE_BLOCK) + LOW_ZONE_SLACK;
  }

  /** The length of the region from its base, without annexes. */
  public final long bytes() {
    return range.bytes() - LARGE_BLOCK;
  }

  public final long mapping() {
    return range.address();
  }

  public final long mappingBytes() {
    return range.bytes();
  }

  /** Returns the region, which from now on keeps every block within {@link #bytes}, or throws. */
  public static MappedRegion confined(Region region) {
    if (!(region instanceof MappedRegion mapped)) {
      throw unsupported();
    }
    if (!mapped.trySettle(Extent.CONFINED)) {
      throw new IllegalStateException(
          "a table of this map lies outside its address range, where native code cannot follow:"
              + " ask for the address before the map grows, or raise maxBytes");
    }
    return mapped;
  }

  static UnsupportedOperationException unsupported() {
    return new UnsupportedOperationException(
        "sharing a map needs one Linux mapping: x86-64, ARM64 or little-endian Power, address space"
            + " for twice maxBytes within the limits of the process, and no -D"
            + PORTABLE_PROPERTY);
  }

  private boolean trySettle(Extent wanted) {
    return extent.compareAndSet(Extent.UNDECIDED, wanted) || extent.get() == wanted;
  }

  /** Returns a block of a slab's size, or 0. It is never freed, and the budget ignores it. */
  public final long allocateUncounted() {
    return acquire(SLAB_BYTES);
  }

  /**
   * Shares the mapping with native readers, who count themselves in the word at this address. It
   * starts at 1, for Java. After {@link #close}, the pages stay until the last reader has left.
   */
  public final void countUsersAt(long word) {
    range.countUsersAt(word);
  }

  @Override
  long acquire(long size) {
    Long used = freeBlocks(size).pollFirst();
    if (used != null) {
      if (size == SLAB_BYTES) {
        slabPages.afterHoleReused();
      }
      return used;
    }
    if (size < LARGE_BLOCK) {
      if (low.reachesHugePages(size)) {
        slabPages.beforeGrowth();
      }
      return low.take(size);
    }
    long block = high.take(size);
    boolean needsAnnex = block == 0 && !high.hasRoomFor(size);
    return needsAnnex && trySettle(Extent.ANNEXED) ? mapAnnex(size) : block;
  }

  private long mapAnnex(long size) {
    AddressRange annex =
        staysReadable ? AddressRange.reuse(account, size, /* canFallBack= */ false) : null;
    if (annex == null) {
      annex = AddressRange.reserve(account, size, 1, /* canFallBack= */ false);
    }
    if (annex == null) {
      return 0;
    }
    long block = annex.address();
    if (size >= hugePage) {
      Linux.advise(block, size, Linux.MADV_HUGEPAGE);
    }
    hideFromChildren(block, size);
    if (!account.tryOpen(block, size, /* isPrivate= */ true, 0)) {
      annex.release();
      return 0;
    }
    keepMapped(annex);
    annexes.add(annex);
    return block;
  }

  @Override
  void release(long address, long size) {
    if (!discardBlock(address, size)) {
      // The pages are locked in memory on an older kernel, and the next user still needs zeros.
      zero(address, size);
    }
    addFree(address, size);
  }

  /** Drops the pages of a block on its way to {@link #addFree}, and returns whether it could. */
  final boolean discardBlock(long address, long size) {
    // Only slabs count as holes. Other blocks of the low zone are few and may never be reused, so
    // one of them would keep huge pages off for good.
    if (size == SLAB_BYTES) {
      slabPages.beforeHole();
    }
    return discardPages(address, size);
  }

  final void addFree(long address, long size) {
    freeBlocks(size).addFirst(address);
  }

  @Override
  public void prefault(long address, long bytes) {
    if (!Linux.advise(address, bytes, Linux.MADV_POPULATE_WRITE)) {
      // Kernels before 5.14 lack that advice.
      for (long at = 0; at < bytes; at += SMALLEST_PAGE) {
        Memory.addVolatile(address + at, 0, 0);
      }
    }
  }

  @Override
  public void discard(long address, long bytes) {
    discardPages(address, bytes);
  }

  boolean discardPages(long address, long bytes) {
    return Linux.discard(address, bytes);
  }

  @Override
  public void close() {
    if (!staysReadable) {
      range.release();
      annexes.forEach(AddressRange::release);
    } else if (range.tryEndSharing()) {
      recycle();
    } else if (!DetachWaiter.tryStart(range, this::recycle)) {
      // The pages then stay until this object is unreachable and the last reader has left. A
      // region that is shared has no annexes.
      range.release();
    }
    account.close();
  }

  private void recycle() {
    low.wipe(range);
    high.wipe(range);
    range.recycle();
    for (AddressRange annex : annexes) {
      annex.wipe(annex.address(), annex.address() + annex.bytes());
      annex.recycle();
    }
  }

  private Deque<Long> freeBlocks(long size) {
    return freeBySizeBit.get(Long.numberOfTrailingZeros(size));
  }

  static long alignUp(long value, long alignment) {
    return (value + alignment - 1) & -alignment;
  }
}
