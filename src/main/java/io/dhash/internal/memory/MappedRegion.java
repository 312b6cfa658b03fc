package io.dhash.internal.memory;

import java.lang.foreign.MemorySegment;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A region that is one Linux mapping, reserved at the start and committed page by page.
 *
 * <p>It has two zones. The low one holds blocks below a huge page, slabs above all. The high one
 * holds the large bucket arrays. Each zone hands out fresh addresses in order, and a freed block
 * waits, without its pages, for the next request of its size. Free blocks do not merge, so the high
 * zone can run out before the budget does; a large block then gets a mapping of its own, an
 * <em>annex</em>, whose offset may be negative. Native readers follow no such offset, so a region
 * is <em>confined</em> before it is shared, and then goes without the block.
 */
public sealed class MappedRegion extends Region permits FileRegion {
  /** That of x86-64, and of ARM64 with 4 KiB pages. Elsewhere it is only an alignment. */
  static final long HUGE_PAGE = 2L << 20;

  /** Small maps stay on small pages: a huge one would be resident in full after one write. */
  private static final long SMALL_PAGE_BYTES = 8L << 20;

  /** Room in the low zone, beyond the budget, for small tables that were freed and for padding. */
  private static final long LOW_ZONE_SLACK = 32L << 20;

  private final long mapping;
  private final long bytes;
  private final Zone low;
  private final Zone high;
  private final Map<Long, Long> annexes = new ConcurrentHashMap<>();

  /** An address has 48 bits, so no block has more. */
  private final List<Deque<Long>> freeBySizeBit =
      Stream.<Deque<Long>>generate(ConcurrentLinkedDeque::new).limit(48).toList();

  private final AtomicReference<Extent> extent = new AtomicReference<>(Extent.UNDECIDED);

  /** The address of a count of the mapping's users, or 0 while this object is the only one. */
  private volatile long users;

  private enum Extent {
    UNDECIDED,
    ANNEXED,
    CONFINED
  }

  /** The mapping is a huge page longer than {@code bytes}, to have room for alignment. */
  MappedRegion(long mapping, long bytes, long budget) {
    super(alignUp(mapping, HUGE_PAGE), budget, Linux.pageSize());
    this.mapping = mapping;
    this.bytes = bytes;
    long split = base() + lowZoneBytes(budget);
    low = new Zone(base(), split);
    high = new Zone(split, base() + bytes);
  }

  /** Returns null if the system refuses the address space. */
  static @Nullable MappedRegion reserve(long budget) {
    // A table takes at most a quarter of the budget, so the high zone has room for two of every
    // size.
    long bytes = bytesFor(budget, 1);
    long mapping = Linux.map(bytes + HUGE_PAGE);
    if (mapping == 0) {
      return null;
    }
    MappedRegion region = new MappedRegion(mapping, bytes, budget);
    // Both are hints, which a kernel without huge pages refuses.
    long huge = region.base() + SMALL_PAGE_BYTES;
    Linux.advise(mapping, huge - mapping, Linux.MADV_NOHUGEPAGE);
    Linux.advise(huge, mapping + region.mappingBytes() - huge, Linux.MADV_HUGEPAGE);
    return region;
  }

  static long bytesFor(long budget, int budgetsInHighZone) {
    return lowZoneBytes(budget) + budgetsInHighZone * alignUp(budget, HUGE_PAGE);
  }

  private static long lowZoneBytes(long budget) {
    return alignUp(budget, HUGE_PAGE) + LOW_ZONE_SLACK;
  }

  /** The length of the region from its base, without annexes. */
  public final long bytes() {
    return bytes;
  }

  public final long mapping() {
    return mapping;
  }

  public final long mappingBytes() {
    return bytes + HUGE_PAGE;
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
            + " for twice maxBytes, and no -D"
            + PORTABLE_PROPERTY);
  }

  private boolean trySettle(Extent wanted) {
    return extent.compareAndSet(Extent.UNDECIDED, wanted) || extent.get() == wanted;
  }

  /** Returns a block of a slab's size for good, or 0. It takes nothing from what fits in a map. */
  public final long allocateUncounted() {
    return acquire(SLAB_BYTES);
  }

  /** From now on, {@link #close} lowers this count, and whoever lowers it to 0 unmaps. */
  public final void countUsersAt(long word) {
    users = word;
  }

  @Override
  long acquire(long size) {
    Long used = freeBlocks(size).pollFirst();
    if (used != null) {
      return used;
    }
    if (size < HUGE_PAGE) {
      return low.take(size);
    }
    long block = high.take(size);
    return block != 0 || !trySettle(Extent.ANNEXED) ? block : mapAnnex(size);
  }

  private long mapAnnex(long size) {
    long block = Linux.map(size);
    if (block != 0) {
      Linux.advise(block, size, Linux.MADV_HUGEPAGE);
      annexes.put(block, size);
    }
    return block;
  }

  @Override
  @SuppressWarnings("restricted")
  void release(long address, long size) {
    if (!discardPages(address, size)) {
      // The pages are locked in memory (mlockall), and the next user still needs zeros.
      MemorySegment.ofAddress(address).reinterpret(size).fill((byte) 0);
    }
    addFree(address, size);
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
    return Linux.advise(address, bytes, Linux.MADV_DONTNEED);
  }

  @Override
  public void close() {
    long count = users;
    if (count == 0 || Memory.addVolatile(count, 0, -1) == 1) {
      unmap(mapping, mappingBytes());
    }
    annexes.forEach(this::unmap);
  }

  private void unmap(long address, long bytes) {
    if (!Linux.unmap(address, bytes)) {
      // The process is at its limit of mappings. The pages at least can go.
      Linux.advise(address, bytes, Linux.MADV_DONTNEED);
    }
  }

  private Deque<Long> freeBlocks(long size) {
    return freeBySizeBit.get(Long.numberOfTrailingZeros(size));
  }

  private static long alignUp(long value, long alignment) {
    return (value + alignment - 1) & -alignment;
  }

  private static final class Zone {
    private final AtomicLong next;
    private final long end;

    Zone(long start, long end) {
      this.next = new AtomicLong(start);
      this.end = end;
    }

    long take(long size) {
      while (true) {
        long seen = next.get();
        long start = alignUp(seen, Math.min(size, SLAB_BYTES));
        if (start + size > end) {
          return 0;
        }
        if (next.compareAndSet(seen, start + size)) {
          return start;
        }
      }
    }
  }
}
