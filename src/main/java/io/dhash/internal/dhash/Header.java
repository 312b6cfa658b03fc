package io.dhash.internal.dhash;

import static io.dhash.internal.layout.Layout.Header.CURRENT_TABLE;
import static io.dhash.internal.layout.Layout.Header.DESCRIPTOR_DIRECTORY;
import static io.dhash.internal.layout.Layout.Header.FLAGGED_HEADS;
import static io.dhash.internal.layout.Layout.Header.MAGIC;
import static io.dhash.internal.layout.Layout.Header.MISSING_VALUE;
import static io.dhash.internal.layout.Layout.Header.SLAB_DIRECTORY;
import static io.dhash.internal.layout.Layout.Header.VERSION;

import io.dhash.internal.layout.Layout.Format;
import io.dhash.internal.layout.Layout.RecordHeader;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.memory.RegionFull;

/**
 * The first block of a map's region. A reader in C or in another JVM finds the current table, the
 * slabs and the DCSS descriptors from here.
 */
final class Header {
  private final long base;
  private final long address;

  Header(Region region, long missingValue) {
    base = region.base();
    // A block is a page at least, so the words of a map of records cost the others nothing.
    address = region.allocate(RecordHeader.END);
    if (address == 0) {
      throw RegionFull.INSTANCE;
    }
    Memory.storePlain(address, VERSION, Format.VERSION);
    Memory.storePlain(address, MISSING_VALUE, missingValue);
    Memory.storePlain(address, FLAGGED_HEADS, Links.LOGIC_RM);
    Memory.storePlain(address, FLAGGED_HEADS + Long.BYTES, Links.LOGIC_RM);
    // This publishes the words above. It pairs with a native reader's load of MAGIC.
    Memory.storeRelease(address, MAGIC, Format.MAGIC);
  }

  /**
   * Publishes a table and its control block. The store pairs with the loads of {@code
   * CURRENT_TABLE} in {@code TableSearch} and in the C header.
   */
  void setCurrent(Table table) {
    Memory.storeRelease(address, CURRENT_TABLE, table.control() - base);
  }

  /**
   * The address of two dummy bucket heads that always have a flag set. A closed {@link
   * DhashFastPath} searches them, and so always falls back.
   */
  long flaggedHeads() {
    return address + FLAGGED_HEADS;
  }

  long address() {
    return address;
  }

  long descriptorDirectory() {
    return address + DESCRIPTOR_DIRECTORY;
  }

  long slabDirectory() {
    return address + SLAB_DIRECTORY;
  }
}
