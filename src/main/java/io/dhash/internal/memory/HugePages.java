package io.dhash.internal.memory;

import java.io.File;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Asks for transparent huge pages under a range of slabs, but only while none of them is free.
 *
 * <p>A free slab is a hole without pages. The kernel's {@code khugepaged} would fill it again, to
 * make a huge page of it and its neighbours. To exempt each hole would take two mappings for each,
 * so the advice is for the whole range. Huge pages that exist stay when it is withdrawn, and growth
 * loses none, since the holes are used up before any fresh address. Lock-free.
 */
final class HugePages {
  /** The size of a huge page on x86-64, and on ARM64 with 4 KiB pages. */
  static final long USUAL_SIZE = 2L << 20;

  /** The size of a huge page on this system. It is 512 MiB on ARM64 with 64 KiB pages. */
  static final long SYSTEM_SIZE =
      sizeIn(new File("/sys/kernel/mm/transparent_hugepage/hpage_pmd_size"));

  private final long start;
  private final long bytes;
  private final boolean isWanted;
  private final AtomicLong holes = new AtomicLong();

  /**
   * Odd while the kernel may make huge pages here. It rises after each advice, so that a thread
   * that was slow to withdraw one cannot hide a later one.
   */
  private final AtomicLong stamp;

  /**
   * @param isWanted true for memory that starts without huge pages and asks for them; false for a
   *     file, which has what its file system gives it until the first hole
   */
  HugePages(long start, long end, boolean isWanted) {
    this.start = start;
    this.bytes = end - start;
    this.isWanted = isWanted;
    this.stamp = new AtomicLong(isWanted ? 0 : 1);
  }

  /** A kernel without huge pages has no such file, and the size is then only an alignment. */
  static long sizeIn(File file) {
    long size = KernelFiles.readNumber(file);
    return size >= Region.SLAB_BYTES && Long.bitCount(size) == 1 ? size : USUAL_SIZE;
  }

  /** Call it before a fresh block is taken from the range. */
  void beforeGrowth() {
    if (isWanted && stamp.get() % 2 == 0 && holes.get() == 0) {
      Linux.advise(start, bytes, Linux.MADV_HUGEPAGE);
      long seen;
      do {
        seen = stamp.get();
      } while (!stamp.compareAndSet(seen, (seen + 1) | 1));
      // The stamp is written before this read, as beforeHole counts before it reads the stamp. So
      // at least one of the two withdraws the advice.
      if (holes.get() > 0) {
        withdraw();
      }
    }
  }

  /** Call it before a slab's pages are discarded. */
  void beforeHole() {
    holes.incrementAndGet();
    withdraw();
  }

  /** Huge pages come back only at the next growth, so a map that only churns makes no calls. */
  void afterHoleReused() {
    holes.decrementAndGet();
  }

  private void withdraw() {
    long seen = stamp.get();
    if (seen % 2 == 1) {
      // A benign race: if this comes late, growth goes without huge pages until the next hole.
      Linux.advise(start, bytes, Linux.MADV_NOHUGEPAGE);
      stamp.compareAndSet(seen, seen + 1);
    }
  }
}
