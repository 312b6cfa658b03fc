package io.dhash.bench.real;

import io.dhash.bench.workload.Keys;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;

/**
 * The least that a lookup can do: read one random word, or two of which the first says where the
 * second is. The memory comes from where a map's does, so it has the same kind of pages.
 */
final class Yardstick implements AutoCloseable {
  private final Region region;
  private final long base;
  private final int words;
  private long random = 1;

  Yardstick(long bytes) {
    words = Math.toIntExact(bytes / Long.BYTES);
    region = Region.open(Math.max(Region.STEP_BYTES, 4 * Long.highestOneBit(bytes)));
    base = region.allocate(bytes);
    if (base == 0) {
      region.close();
      throw new IllegalStateException("no memory for a yardstick of " + bytes + " bytes");
    }
    for (long i = 0; i < words; i++) {
      Memory.storePlain(base + i * Long.BYTES, 0, Keys.mixed(i));
    }
  }

  /** Makes {@link Scale#LOOKUPS} visits that do not depend on each other. */
  void overlapped(boolean twoLoads) {
    long state = random;
    long sum = 0;
    for (int i = 0; i < Scale.LOOKUPS; i++) {
      state = Keys.next(state);
      sum += visit(state, twoLoads);
    }
    random = state + sum;
  }

  /** Makes as many visits, of which each needs the result of the one before. */
  void serial(boolean twoLoads) {
    long state = random;
    for (int i = 0; i < Scale.LOOKUPS; i++) {
      state = Keys.next(state + visit(state, twoLoads));
    }
    random = state;
  }

  @Override
  public void close() {
    region.close();
  }

  private long visit(long state, boolean twoLoads) {
    long word = load(state);
    return twoLoads ? load(word) : word;
  }

  private long load(long state) {
    return Memory.loadPlain(base + Keys.below(state, words) * Long.BYTES, 0);
  }
}
