package io.dhash.internal.dhash;

import static io.dhash.internal.layout.Layout.Header.BYTES;
import static io.dhash.internal.layout.Layout.Header.CURRENT_TABLE;
import static io.dhash.internal.layout.Layout.Header.DESCRIPTOR_DIRECTORY;
import static io.dhash.internal.layout.Layout.Header.FLAGGED_HEADS;
import static io.dhash.internal.layout.Layout.Header.MAGIC;
import static io.dhash.internal.layout.Layout.Header.MISSING_VALUE;
import static io.dhash.internal.layout.Layout.Header.SLAB_DIRECTORY;
import static io.dhash.internal.layout.Layout.Header.VERSION;

import io.dhash.internal.layout.Layout.Format;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;

/** The first block of a region, from which a reader in another language can find all the rest. */
final class Header {
  private final long base;
  private final long address;

  Header(Region region, long missingValue) {
    base = region.base();
    address = region.allocate(BYTES);
    if (address == 0) {
      throw RegionFull.INSTANCE;
    }
    Memory.storePlain(address, VERSION, Format.VERSION);
    Memory.storePlain(address, MISSING_VALUE, missingValue);
    Memory.storePlain(address, FLAGGED_HEADS, Links.LOGIC_RM);
    Memory.storePlain(address, FLAGGED_HEADS + Long.BYTES, Links.LOGIC_RM);
    Memory.storeRelease(address, MAGIC, Format.MAGIC);
  }

  void setCurrent(Table table) {
    Memory.storeRelease(address, CURRENT_TABLE, table.control() - base);
  }

  /** For a {@link DhashFastPath} that is closed. */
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
