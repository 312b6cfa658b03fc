package io.dhash.internal.table;

import io.dhash.internal.memory.ChunkedArray;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;

/** The first block of a region, from which a reader in another language can find all the rest. */
final class Header {
  private static final int MAGIC = 0;
  private static final int VERSION = 8;
  private static final int MISSING_VALUE = 16;
  private static final int CURRENT_TABLE = 24;
  private static final int FLAGGED_HEADS = 32;
  private static final int DESCRIPTOR_DIRECTORY = Memory.CACHE_LINE;
  private static final int SLAB_DIRECTORY = DESCRIPTOR_DIRECTORY + ChunkedArray.DIRECTORY_BYTES;
  private static final int BYTES = SLAB_DIRECTORY + ChunkedArray.DIRECTORY_BYTES;

  /** "DHASHMAP" in ASCII. */
  private static final long MAGIC_VALUE = 0x50414D4853414844L;

  private static final long LAYOUT_VERSION = 1;

  private final long base;
  private final long address;

  Header(Region region, long missingValue) {
    base = region.base();
    address = region.allocate(BYTES);
    if (address == 0) {
      throw RegionFull.INSTANCE;
    }
    Memory.storePlain(address, VERSION, LAYOUT_VERSION);
    Memory.storePlain(address, MISSING_VALUE, missingValue);
    Memory.storePlain(address, FLAGGED_HEADS, Links.LOGIC_RM);
    Memory.storePlain(address, FLAGGED_HEADS + Long.BYTES, Links.LOGIC_RM);
    Memory.storeRelease(address, MAGIC, MAGIC_VALUE);
  }

  void setCurrent(Table table) {
    Memory.storeRelease(address, CURRENT_TABLE, table.control() - base);
  }

  /** For a {@link ChainShortcut} that is closed. */
  long flaggedHeads() {
    return address + FLAGGED_HEADS;
  }

  long descriptorDirectory() {
    return address + DESCRIPTOR_DIRECTORY;
  }

  long slabDirectory() {
    return address + SLAB_DIRECTORY;
  }
}
