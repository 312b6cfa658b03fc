package io.dhash.internal.memory;

import java.lang.foreign.Arena;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A region made of JDK calls alone, for systems without the Linux ones.
 *
 * <p>The JDK cannot reserve address space without touching it, so each block is an arena of its own
 * and the base is 0: offsets are addresses. Freeing a block closes a shared arena, which pauses
 * every Java thread briefly. That is the price of handing memory back here.
 */
final class ArenaRegion extends Region {
  private final Map<Long, Arena> arenas = new ConcurrentHashMap<>();

  ArenaRegion(long budget) {
    super(0, budget, SMALLEST_PAGE);
  }

  @Override
  long acquire(long size) {
    Arena arena = Arena.ofShared();
    try {
      long address = arena.allocate(size, Math.min(size, SLAB_BYTES)).address();
      if (Long.compareUnsigned(address + size, Memory.ADDRESS_MASK) <= 0) {
        arenas.put(address, arena);
        return address;
      }
    } catch (OutOfMemoryError refused) {
      // The caller reports a full map.
    }
    arena.close();
    return 0;
  }

  @Override
  void release(long address, long size) {
    Objects.requireNonNull(arenas.remove(address)).close();
  }

  @Override
  public void prefault(long address, long bytes) {
    // The arena touched every page when it zeroed the block.
  }

  @Override
  public void discard(long address, long bytes) {
    // An arena can only be freed whole.
  }

  @Override
  public void close() {
    arenas.values().forEach(Arena::close);
    arenas.clear();
  }
}
