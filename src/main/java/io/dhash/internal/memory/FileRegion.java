package io.dhash.internal.memory;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A region that is a sparse file, which other processes can map.
 *
 * <p>To touch a hole on a full file system is to get SIGBUS, and on tmpfs even to read one. So a
 * block gets all its pages before it is handed out, and loses them only when no reader can reach
 * it. Closing takes no page away, since readers may still be there.
 */
public final class FileRegion extends MappedRegion {
  /**
   * The size of the high zone, in budgets: room for six tables of every size. A file cannot have
   * annexes when that runs out, and the unused part of a sparse file costs nothing.
   */
  private static final int BUDGETS_FOR_TABLES = 3;

  private static final int PUNCH_HOLE_KEEP_SIZE = 0x3;

  /**
   * One mapping for the file, two for the padding around it, one that keeps its lock, one for
   * {@link #mapAgain}, and two for the split that {@link #coverPrivately} makes.
   */
  private static final int MAPPINGS = 7;

  private final FileSpec spec;
  private final OpenFile file;
  private final AtomicBoolean owned = new AtomicBoolean(true);
  private volatile boolean hasMetFullFileSystem;

  /** The address of the block that {@link #mapAgain} has mapped, or 0. */
  private volatile long secondView;

  /** The file's layout is the same on every system, so it ignores the size of their huge pages. */
  private FileRegion(
      AddressRange range, long budget, Account account, FileSpec spec, OpenFile file) {
    super(range, budget, account, HugePages.USUAL_SIZE, Kind.FILE);
    this.spec = spec;
    this.file = file;
    confined(this);
  }

  /**
   * Makes the file. Throws {@link RegionFull} if there is no room for it.
   *
   * @throws IllegalStateException if the path has an owner
   */
  public static FileRegion create(FileSpec spec, long budget) {
    try {
      OpenFile file = Ownership.take(spec.path());
      try {
        return map(file, spec, budget);
      } catch (IOException | RuntimeException | Error failure) {
        Ownership.giveUp(file);
        file.close();
        throw failure;
      }
    } catch (OpenFile.NoSpace full) {
      throw RegionFull.INSTANCE;
    } catch (IOException e) {
      throw new UncheckedIOException("a map cannot be put in " + e.getMessage(), e);
    }
  }

  private static FileRegion map(OpenFile file, FileSpec spec, long budget) throws IOException {
    long bytes = bytesFor(budget, BUDGETS_FOR_TABLES);
    int descriptor = file.descriptor();
    file.check(Libc.FTRUNCATE.call(descriptor, bytes));
    // A file system that cannot do these two would fail later, and less clearly.
    file.check(Libc.FALLOCATE.call(descriptor, 0, 0, SMALLEST_PAGE));
    file.check(Libc.FALLOCATE.call(descriptor, PUNCH_HOLE_KEEP_SIZE, SLAB_BYTES, SLAB_BYTES));
    file.check(Libc.FCHMOD.call(descriptor, spec.mode()));
    // Slabs must be aligned in memory as they are in the file, so the address space comes first.
    Account account = new Account(ProcessLimits.OF_THIS_PROCESS);
    AddressRange range =
        AddressRange.reserve(account, bytes + LARGE_BLOCK, MAPPINGS, /* canFallBack= */ false);
    if (range == null) {
      throw RegionFull.INSTANCE;
    }
    FileRegion region = new FileRegion(range, budget, account, spec, file);
    int flags = Linux.MAP_SHARED | Linux.MAP_FIXED;
    long result = Libc.MMAP.call(region.base(), bytes, Linux.PROT_NONE, flags, descriptor, 0);
    if (result < 0) {
      range.release();
      account.close();
      file.check(result);
    }
    Linux.adviseSparse(region.base(), bytes);
    return region;
  }

  /**
   * Returns a second address for a block from {@link #allocateUncounted}, or 0. It leads to the
   * file until {@link #close}, even after {@link #coverPrivately}. Only one block can have one.
   */
  public long mapAgain(long block) {
    long view =
        Libc.MMAP.call(
            0,
            SLAB_BYTES,
            Linux.PROT_READ_WRITE,
            Linux.MAP_SHARED,
            file.descriptor(),
            block - base());
    secondView = Math.max(view, 0);
    return secondView;
  }

  /**
   * Puts zeroed private memory at the address of such a block, and returns whether it could. Other
   * processes do not see it, and a child of {@code fork} finds zeros there.
   */
  public boolean coverPrivately(long block) {
    int flags = Linux.MAP_PRIVATE_ANONYMOUS | Linux.MAP_FIXED;
    if (Libc.MMAP.call(block, SLAB_BYTES, Linux.PROT_READ_WRITE, flags, -1, 0) < 0) {
      return false;
    }
    hideFromChildren(block, SLAB_BYTES);
    return true;
  }

  @Override
  long acquire(long size) {
    long block = super.acquire(size);
    if (block == 0 || tryBack(block - base(), size)) {
      return block;
    }
    hasMetFullFileSystem = true;
    discardBlock(block, size);
    addFree(block, size);
    return 0;
  }

  private boolean tryBack(long offset, long size) {
    // A table that cannot fit would fill the file system for a moment, at every try.
    boolean backed = spec.hasRoom().test(size) && (size <= SLAB_BYTES || size <= file.freeBytes());
    // In steps, since a signal makes an older tmpfs undo a whole call, and a profiler sends many.
    long step = Math.min(size, STEP_BYTES);
    for (long done = 0; backed && done < size; done += step) {
      backed = Libc.FALLOCATE.call(file.descriptor(), 0, offset + done, step) == 0;
    }
    return backed;
  }

  @Override
  boolean discardPages(long address, long bytes) {
    long offset = address - base();
    return Libc.FALLOCATE.call(file.descriptor(), PUNCH_HOLE_KEEP_SIZE, offset, bytes) == 0;
  }

  @Override
  public String describeShortage() {
    return super.describeShortage()
        + (hasMetFullFileSystem ? "; the file system of " + spec.path() + " has run full" : "");
  }

  /** Whether a reader holds the lock on this byte. The caller must keep the region open. */
  public boolean isLocked(long position) {
    return file.isLocked(position);
  }

  /** Lets another owner have the path, while calls and readers may still be in the region. */
  public void disown() {
    if (owned.getAndSet(false)) {
      Ownership.giveUp(file);
    }
  }

  @Override
  public void close() {
    disown();
    if (secondView != 0) {
      Linux.unmap(secondView, SLAB_BYTES);
    }
    super.close();
    file.close();
  }
}
