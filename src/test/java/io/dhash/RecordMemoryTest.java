package io.dhash;

import static java.lang.foreign.MemoryLayout.structLayout;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a map of records takes from the Java heap and from its budget. */
class RecordMemoryTest extends RecordFixture {
  /** The first round links call sites and sets up the thread, and a later one may add a slab. */
  @ParameterizedTest
  @CsvSource({"MAP, 0", "HANDLE, 0", "MAP, 200", "HANDLE, 200"})
  void aRoundOfEveryOperationAllocatesNothing(Via via, int extraBytes) {
    RecordMap map = open(structLayout(ORDER.withName("order"), bytes(extraBytes)));
    fill(map, 0, 5);
    RecordOperations records = via.of(map);
    RecordMap.Field price = map.field("order.price");
    RecordMap.Field fee = map.field("order.fee");
    long[] keys = LongStream.range(0, 10).toArray();
    boolean[] found = new boolean[keys.length];
    MemorySegment offHeap = Arena.ofAuto().allocate(map.layout(), keys.length);
    MemorySegment onHeap = noise(1, map.layout().byteSize());
    Runnable round =
        () -> {
          for (long key = 1000; key < 2000; key++) {
            records.put(key, offHeap);
            records.put(key, onHeap);
            records.get(key, offHeap);
            records.get(key, onHeap);
            records.containsKey(key);
            records.replace(key, offHeap);
            records.update(key, copy -> copy.set(JAVA_LONG, 0, 1));
            records.setLong(key, price, records.getLong(key, price, 0));
            records.addLong(key, price, 1, 0);
            records.setDouble(key, fee, records.getDouble(key, fee, 0));
            records.addDouble(key, fee, 1, 0);
            records.remove(key);
            records.putIfAbsent(key, offHeap);
            records.remove(key);
            records.getAll(keys, offHeap, found);
          }
        };
    LongStream rounds = LongStream.generate(() -> HeapAllocationTest.allocatedBy(round));
    assertThat(rounds.limit(5).toArray()).as("bytes in each round").contains(0);
  }

  /** The last column is the share of the budget that the nodes must at least fill, in percent. */
  @ParameterizedTest
  @CsvSource({"8, 256, 45", "48, 1024, 60", "1024, 256, 70", "1024, 4096, 90"})
  void aFullMapStillChangesAndRemovesItsRecords(int size, int kibibytes, int percent) {
    long budget = kibibytes * 1024L;
    RecordMap map = open(RecordMap.builder(bytes(size)).maxBytes(budget));
    assertThatExceptionOfType(MapFullException.class)
        .isThrownBy(() -> fill(map, 0, budget))
        .withMessageContaining("maxBytes is " + budget);
    long count = map.size();
    assertThat(count * (24 + size)).isBetween(budget * percent / 100, budget);
    assertHoldsExactly(map, 0, count);

    // Each handle holds a thread record of its own, and so needs a new backup.
    RecordMap.Field first = map.field("[0]");
    for (int i = 0; i < 8; i++) {
      RecordOperations records = i == 0 ? map : map.handle();
      assertThat(records.put(1, noise(-1, size))).isFalse();
      assertThat(records.putIfAbsent(1, noise(-2, size))).isFalse();
      assertThat(records.setLong(1, first, i)).isTrue();
      assertThat(records.getLong(1, first, -1)).isEqualTo(i);
      assertThat(records.update(1, copy -> copy.copyFrom(noise(1, size)))).isTrue();
    }

    assertThat(map.remove(0)).isTrue();
    fill(map, count, count + 1);
    assertHoldsExactly(map, 1, count + 1);
  }

  /** The cost that docs/records.md gives: the node, and 11 to 22 bytes of buckets. */
  @ParameterizedTest
  @ValueSource(ints = {1, 48})
  void anEntryTakesItsRecordAndANodeAndItsBuckets(int size) {
    int count = 300_000;
    RecordMap map = open(RecordMap.builder(bytes(size)).expectedSize(count));
    fill(map, 0, count);
    long node = 24 + Math.ceilDiv(size, 8) * 8L;
    long spareSlabs = 4 * MIB;
    assertThat(map.stats().committedBytes())
        .isBetween(count * (node + 11), count * (node + 22) + spareSlabs);
  }

  @Test
  void anExpectedSizeThatCannotFitIsRefused() {
    RecordMap.Builder builder = RecordMap.builder(bytes(1024)).maxBytes(MIB).expectedSize(1024);
    assertRefused(builder::build, "expectedSize", "1024");
  }
}
