package io.dhash.internal.memory;

import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/**
 * The idle {@link AddressRange}s of a process. The pool is not one of their holders, so it keeps
 * none of them mapped. Lock-free.
 */
final class RangePool {
  private final ConcurrentNavigableMap<Key, AddressRange> ranges =
      new ConcurrentSkipListMap<>(
          Comparator.comparingLong(Key::bytes).thenComparingLong(Key::address));

  private record Key(long bytes, long address) {}

  void add(AddressRange range) {
    ranges.put(new Key(range.bytes(), range.address()), range);
  }

  /** Removes and returns a range of exactly this size, or returns null. */
  @Nullable AddressRange poll(long bytes) {
    Map.Entry<Key, AddressRange> first =
        ranges.subMap(new Key(bytes, 0), new Key(bytes + 1, 0)).pollFirstEntry();
    return first == null ? null : first.getValue();
  }

  /** Removes this very range if it is there, and not a later one that has its address. */
  void remove(AddressRange range) {
    ranges.remove(new Key(range.bytes(), range.address()), range);
  }
}
