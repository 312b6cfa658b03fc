package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES)
class HeapAllocationTest extends MapFixture {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final long[] keys = LongStream.range(0, 100).toArray();
  private final long[] values = new long[keys.length];

  /**
   * Not every round is free of allocation: the first links call sites and sets up the thread
   * record, and a later one may add a slab.
   */
  @ParameterizedTest
  @EnumSource
  void aRoundOfEveryOperationAllocatesNothing(Via via) {
    for (LongHash hash : List.of(LongHash.FAST, LongHash.SIPHASH, (key, seed) -> key ^ seed)) {
      LongOperations map = via.of(open(LongMap.builder().hash(hash)));
      fill(map, 0, 50);
      LongStream rounds = LongStream.generate(() -> allocatedBy(() -> callEverything(map)));
      assertThat(rounds.limit(5).toArray()).as("bytes in each round").contains(0);
    }
  }

  @ParameterizedTest
  @EnumSource
  void growthAllocatesForEachTableAndNotForEachEntry(Via via) {
    LongOperations map = via.of(open());
    fill(map, 0, 20_000);
    assertThat(allocatedBy(() -> fill(map, 20_000, 520_000))).isLessThan(500_000);
  }

  private void callEverything(LongOperations map) {
    for (long key = 1000; key < 3000; key++) {
      map.put(key, 1000);
      map.get(key);
      map.containsKey(key);
      map.putIfAbsent(key, 1001);
      map.replace(key, 1002);
      map.replace(key, 1002, 1003);
      map.addAndGet(key, 1);
      map.merge(key, 1, Long::sum);
      map.compute(key, Long::sum);
      map.remove(key);
      map.remove(key, map.computeIfAbsent(key, Math::negateExact));
      map.getAll(keys, values);
    }
  }

  static long allocatedBy(Runnable action) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    action.run();
    return THREADS.getCurrentThreadAllocatedBytes() - before;
  }
}
