package io.dhash.internal.memory;

import static io.dhash.internal.memory.MappedRegion.LARGE_BLOCK;
import static io.dhash.internal.memory.MappedRegion.alignUp;
import static io.dhash.internal.memory.Region.SLAB_BYTES;

import java.util.concurrent.atomic.AtomicLong;

/**
 * A reserved range that hands out fresh addresses in order, and makes them accessible only as it
 * reaches them. Linux neither commits nor locks the rest, and does not count it as data. What has
 * become accessible stays so, and merges into one mapping. Lock-free.
 */
final class Zone {
  /** A step opens a quarter more than the zone has handed out, so a small map opens little. */
  private static final int LOOKAHEAD_DIVISOR = 4;

  /** Rounded up to a huge page, this makes one system call for every 64 slabs. */
  private static final long MAX_LOOKAHEAD = 2L << 20;

  /** A range that differs from both of its neighbours splits one mapping into three. */
  private static final int MAPPINGS_PER_SPLIT = 2;

  private final Account account;
  private final long start;
  private final long end;
  private final long hugePage;
  private final long hugeStart;
  private final boolean isPrivate;
  private final AtomicLong next;
  private final AtomicLong openEnd;

  /** From {@code hugeStart} on, small blocks share huge pages, which must be opened whole. */
  Zone(Account account, long start, long hugeStart, long end, long hugePage, boolean isPrivate) {
    this.account = account;
    this.start = start;
    this.hugeStart = hugeStart;
    this.end = end;
    this.hugePage = hugePage;
    this.isPrivate = isPrivate;
    this.next = new AtomicLong(start);
    this.openEnd = new AtomicLong(start);
  }

  /** Whether the next block of this size would lie among the huge pages. */
  boolean reachesHugePages(long size) {
    return next.get() + size > hugeStart;
  }

  boolean hasRoomFor(long size) {
    return placeAfter(next.get(), size) + size <= end;
  }

  /** Wipes all that the zone has opened. No thread may take a block, now or later. */
  void wipe(AddressRange range) {
    range.wipe(start, openEnd.get());
  }

  /** Returns a block, or 0 if the zone is used up or the process is at a limit. */
  long take(long size) {
    while (true) {
      long seen = next.get();
      long block = placeAfter(seen, size);
      if (block + size > end) {
        return 0;
      }
      if (isPrivate && size >= hugePage) {
        // Before it is opened, since that faults it in if the process locks its memory.
        Linux.advise(block, size, Linux.MADV_HUGEPAGE);
      }
      if (!tryOpenUpTo(block + size, size)) {
        return 0;
      }
      if (next.compareAndSet(seen, block + size)) {
        return block;
      }
    }
  }

  private long placeAfter(long address, long size) {
    return alignUp(address, size >= hugePage ? hugePage : Math.min(size, SLAB_BYTES));
  }

  private boolean tryOpenUpTo(long needed, long size) {
    long from = openEnd.get();
    if (needed <= from) {
      return true;
    }
    long to = size >= LARGE_BLOCK ? needed : stepEnd(needed);
    int mappings = splitsMapping(from, size) ? MAPPINGS_PER_SPLIT : 0;
    if (!account.tryOpen(from, to - from, isPrivate, mappings)) {
      return false;
    }
    // Threads that race open the same pages twice, which changes nothing.
    while (from < to && !openEnd.compareAndSet(from, to)) {
      from = openEnd.get();
    }
    return true;
  }

  /**
   * Whether opening a block at {@code from} can add mappings. Linux merges the new range into the
   * open one before it, unless there is none or the two differ in their advice about huge pages. A
   * file gets no such advice block by block. With huge pages of the usual size, every block of the
   * high zone gets the same. With another size, blocks with and without huge pages can alternate.
   */
  private boolean splitsMapping(long from, long size) {
    boolean mayAlternate = size >= hugePage && hugePage != LARGE_BLOCK;
    return from == start || (isPrivate && (from == hugeStart || mayAlternate));
  }

  /** How far to open the zone for a small block that ends at {@code needed}. */
  private long stepEnd(long needed) {
    long wanted = needed + Math.min((needed - start) / LOOKAHEAD_DIVISOR, MAX_LOOKAHEAD);
    return needed <= hugeStart
        ? Math.min(alignUp(wanted, SLAB_BYTES), hugeStart)
        : Math.min(alignUp(wanted, hugePage), end);
  }
}
