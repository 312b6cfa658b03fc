package io.dhash.internal.table;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.RetiredBlocks;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The native memory of one table: its array, and a control block if its engine needs one.
 *
 * <p>A rebuild writes all over its target, so one step of moving into fresh memory would take a
 * hundred page faults. The array is therefore faulted in beforehand, in steps that any thread can
 * take.
 */
public final class TableMemory {
  private final Region region;
  private final RetiredBlocks retired;
  private final long array;
  private final long arrayBytes;
  private final long control;
  private final long controlBytes;

  /**
   * Created in advance, so that a writer that ends a rebuild allocates nothing on the Java heap.
   */
  private final RetiredBlocks.Block retiredArray;

  private final RetiredBlocks.@Nullable Block retiredControl;

  /** How many bytes of the array have been handed to threads to fault in. */
  private final AtomicLong prefaulted = new AtomicLong();

  private TableMemory(
      NativeAllocator allocator, long array, long arrayBytes, long control, long controlBytes) {
    this.region = allocator.region();
    this.retired = allocator.retiredTables();
    this.array = array;
    this.arrayBytes = arrayBytes;
    this.control = control;
    this.controlBytes = controlBytes;
    this.retiredArray = retired.prepare(array, arrayBytes);
    this.retiredControl = control == 0 ? null : retired.prepare(control, controlBytes);
  }

  /** Returns zeroed memory, or null if there is not enough. {@code controlBytes} may be 0. */
  public static @Nullable TableMemory allocate(
      NativeAllocator allocator, long arrayBytes, long controlBytes) {
    Region region = allocator.region();
    long array = region.allocate(arrayBytes);
    long control = array == 0 || controlBytes == 0 ? 0 : region.allocate(controlBytes);
    TableMemory memory = null;
    try {
      if (array != 0 && (control != 0 || controlBytes == 0)) {
        memory = new TableMemory(allocator, array, arrayBytes, control, controlBytes);
        allocator.countNewTable();
      }
      return memory;
    } finally {
      if (memory == null) {
        free(region, array, arrayBytes);
        free(region, control, controlBytes);
      }
    }
  }

  /** For the first table of a map: throws {@link RegionFull} if it could not be allocated. */
  public static TableMemory require(@Nullable TableMemory memory) {
    if (memory == null) {
      throw RegionFull.INSTANCE;
    }
    return memory;
  }

  /** The address of the array. */
  public long array() {
    return array;
  }

  /** The address of the control block. */
  public long control() {
    return control;
  }

  /** What the table takes from the budget. */
  public long bytes() {
    return region.blockSize(arrayBytes) + (control == 0 ? 0 : region.blockSize(controlBytes));
  }

  /** The fraction of the array, from 0 to 1, that has been or is being faulted in. */
  public double prefaultedShare() {
    return Math.min(1, (double) prefaulted.get() / arrayBytes);
  }

  /** Faults in one step of the array, and returns false if none was left. */
  public boolean prefaultSome() {
    // Only a large array has huge pages. Small pages take five times as long to fault in for each
    // byte, so a small array takes smaller steps.
    long step =
        arrayBytes >= Region.STEP_BYTES
            ? Region.STEP_BYTES
            : Math.min(arrayBytes, Region.SLAB_BYTES);
    long offset = prefaulted.get() < arrayBytes ? prefaulted.getAndAdd(step) : arrayBytes;
    if (offset >= arrayBytes) {
      return false;
    }
    region.prefault(array + offset, step);
    return true;
  }

  /** Frees the memory after a grace period. Call it once. */
  public void retire() {
    retired.add(retiredArray);
    if (retiredControl != null) {
      retired.add(retiredControl);
    }
  }

  /** Frees at once a table that no other thread has seen. */
  public void free() {
    free(region, array, arrayBytes);
    free(region, control, controlBytes);
  }

  private static void free(Region region, long address, long bytes) {
    if (address != 0) {
      region.free(address, bytes);
    }
  }
}
