package io.dhash.internal.memory;

import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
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

  private final long mapping;
  private final long bytes;
  private final long hugePage;
  private final HugePages slabPages;
  private final Zone low;
  private final Zone high;
  private final Map<Long, Long> annexes = new ConcurrentHashMap<>();

  /** An address has 48 bits, so no block has more. */
  private final List<Deque<Long>> freeBySizeBit =
      Stream.<Deque<Long>>generate(ConcurrentLinkedDeque::new).limit(48).toList();

  private final AtomicReference<Extent> extent = new AtomicReference<>(Extent.UNDECIDED);

  /** The address of a count of the mapping's users, or 0 while this object is the only one. */
  private volatile long users;

  /** A region can have annexes or be confined, never both. Whichever is asked for first wins. */
  private enum Extent {
    UNDECIDED,
    ANNEXED,
    CONFINED
  }

  /** The mapping is {@link #LARGE_BLOCK} longer than {@code bytes}, to have room for alignment. */
  MappedRegion(
      long mapping, long bytes, long budget, Account account, long hugePage, boolean isPrivate) {
    super(alignUp(mapping, LARGE_BLOCK), budget, Linux.pageSize(), account);
    this.mapping = mapping;
    this.bytes = bytes;
    this.hugePage = hugePage;
    long split = base() + lowZoneBytes(budget);
    long end = base() + bytes;
    long hugeStart =
        Math.min(alignUp(base() + SMALL_START_IN_HUGE_PAGES * hugePage, hugePage), split);
    slabPages = new HugePages(isPrivate ? hugeStart : base(), split, isPrivate);
    low = new Zone(account, base(), hugeStart, split, hugePage, isPrivate);
    high = new Zone(account, split, end, end, hugePage, isPrivate);
  }

  /** Returns null if the process cannot spare the address space. The account then tells why. */
  static @Nullable MappedRegion reserve(long budget, Account account, long hugePage) {
    boolean hasGaps = hugePage > LARGE_BLOCK && budget >= hugePage;
    // A table takes at most a quarter of the budget, so a high zone of one budget has room for two
    // tables of every size.
    long bytes = bytesFor(budget, 1) + (hasGaps ? PADDING_IN_HUGE_PAGES * hugePage : 0);
    long mapping = account.reserve(bytes + LARGE_BLOCK, 1, /* canFallBack= */ true);
    if (mapping == 0) {
      return null;
    }
    // The same advice throughout keeps a small map at two mappings: the open part and the rest.
    Linux.advise(mapping, bytes + LARGE_BLOCK, Linux.MADV_NOHUGEPAGE);
    hideFromChildren(mapping, bytes + LARGE_BLOCK);
    return new MappedRegion(mapping, bytes, budget, account, hugePage, /* isPrivate= */ true);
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
    return bytes;
  }

  public final long mapping() {
    return mapping;
  }

  public final long mappingBytes() {
    return bytes + LARGE_BLOCK;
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
   * Shares the mapping with native readers, who count themselves in the word at this address. From
   * now on {@link #close} only lowers that count, and whoever lowers it to 0 unmaps the region.
   */
  public final void countUsersAt(long word) {
    users = word;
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
    long block = account.reserve(size, 1, /* canFallBack= */ false);
    if (block == 0) {
      return 0;
    }
    if (size >= hugePage) {
      Linux.advise(block, size, Linux.MADV_HUGEPAGE);
    }
    hideFromChildren(block, size);
    if (!account.tryOpen(block, size, /* isPrivate= */ true, 0)) {
      Linux.unmap(block, size);
      account.giveBack(Cost.ofReservation(size, 1));
      return 0;
    }
    annexes.put(block, size);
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
    long count = users;
    if (count == 0 || Memory.addVolatile(count, 0, -1) == 1) {
      Linux.unmapOrDiscard(mapping, mappingBytes());
    }
    annexes.forEach(Linux::unmapOrDiscard);
    account.close();
  }

  private Deque<Long> freeBlocks(long size) {
    return freeBySizeBit.get(Long.numberOfTrailingZeros(size));
  }

  static long alignUp(long value, long alignment) {
    return (value + alignment - 1) & -alignment;
  }
}
