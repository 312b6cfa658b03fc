package io.dhash.internal.alloc;

import io.dhash.internal.reclaim.ThreadRecord;
import java.lang.reflect.Field;

/** The package-private parts of allocation that the tests of the checking mode need. */
public final class AllocInsider {
  private AllocInsider() {}

  /** Frees a cell at once, as only the end of a grace period may. */
  public static void free(Slabs slabs, long cell) {
    slabs.free(cell);
  }

  /** Makes a cell the thread's next allocation, as only the end of a grace period may. */
  public static void makeReady(Slabs slabs, ThreadRecord thread, long cell) {
    slabs.cacheOf(thread).addReady(cell);
  }

  public static long addressOf(RetiredBlocks.Block block) {
    try {
      Field address = RetiredBlocks.Block.class.getDeclaredField("address");
      address.setAccessible(true);
      return address.getLong(block);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the checking mode needs the address of a retired block", e);
    }
  }
}
