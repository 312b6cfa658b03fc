package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.testing.Portable;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A map of records resizes, changes its hash and iterates, and no record changes on the way. */
class RecordTableTest extends RecordFixture {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itGrowsAndShrinksAndGivesItsMemoryBack(boolean portable) {
    RecordMap map = Portable.forcedIf(portable, () -> open(bytes(100)));
    fill(map, 0, 40_000);
    eventually(() -> assertThat(map.stats().buckets()).isGreaterThan(40_000));
    assertHoldsExactly(map, 0, 40_000);
    MapStats large = map.stats();

    LongStream.range(100, 40_000).forEach(map::remove);

    eventually(
        () -> {
          assertThat(map.stats().buckets()).isLessThan(large.buckets() / 8);
          assertThat(map.stats().committedBytes()).isLessThan(large.committedBytes() / 2);
        });
    assertHoldsExactly(map, 0, 100);
  }

  @Test
  void aFloodMakesItReseed() {
    LongHash weakAtFirst = (key, seed) -> seed == 1 ? 0 : LongHash.FAST.hash(key, seed);
    RecordMap map = open(RecordMap.builder(ORDER).hash(weakAtFirst).seed(1).expectedSize(10_000));
    fill(map, 0, 1000);
    eventually(
        () -> {
          assertThat(map.stats().floods()).isPositive();
          assertThat(map.stats().longestChain()).isLessThan(16);
        });
    assertHoldsExactly(map, 0, 1000);
  }

  @Test
  void itRebuildsOnRequestWithAnyHash() {
    RecordMap map = open(RecordMap.builder(ORDER).expectedSize(5000));
    fill(map, 0, 3000);
    map.rebuild();
    assertThat(map.stats().rebuilds()).isOne();
    assertHoldsExactly(map, 0, 3000);

    map.rebuild(20_000, (key, seed) -> key ^ seed, 2);
    assertThat(map.stats().hashName()).isEqualTo("custom");
    assertThat(map.stats().buckets()).isGreaterThan(20_000);
    assertHoldsExactly(map, 0, 3000);
    assertRefused(() -> map.rebuild(1, null, 1), "hash must not be null");
  }

  /** The hash runs between the filling of a write's backup and its use. */
  @ParameterizedTest
  @EnumSource
  void aUsersHashMayWriteToTheMapOrThrow(Via via) {
    AtomicReference<Runnable> once = new AtomicReference<>(() -> {});
    LongHash hash =
        (key, _) -> {
          once.getAndSet(() -> {}).run();
          return key;
        };
    RecordMap map = open(RecordMap.builder(ORDER).hash(hash).maintenance(new Maintenance()));
    RecordOperations orders = via.of(map);
    for (long price = 0; price < 3; price++) {
      MemorySegment inner = order(price, 2);
      once.set(() -> orders.put(2, inner));
      orders.put(1, order(price, 1));
      assertHas(orders, 1, order(price, 1));
      assertHas(orders, 2, inner);
    }

    once.set(() -> Objects.checkIndex(1, 0));
    assertThatExceptionOfType(IndexOutOfBoundsException.class)
        .isThrownBy(() -> orders.put(1, order(9, 9)));
    assertHas(orders, 1, order(2, 1));
  }

  @Test
  void aCursorGivesAReadOnlyCopyOnlyWhileItIsAtAnEntry() {
    RecordMap map = open(ORDER);
    map.put(7, order(1, 2));
    RecordMap.Cursor cursor = map.cursor();
    assertThatIllegalStateException().isThrownBy(cursor::record).withMessageContaining("no entry");

    assertThat(cursor.next()).isTrue();
    map.put(7, order(3, 4));
    assertThat(cursor.key()).isEqualTo(7);
    assertThat(hex(cursor.record())).isEqualTo(hex(order(1, 2)));
    assertThat(cursor.record().isReadOnly()).isTrue();

    assertThat(cursor.next()).isFalse();
    assertThatIllegalStateException().isThrownBy(cursor::key).withMessageContaining("no entry");
    assertThatIllegalStateException().isThrownBy(cursor::record).withMessageContaining("no entry");
  }

  @Test
  void anIterationGivesEachStableKeyOnceThoughItsActionChangesTheMap() {
    RecordMap map = open(ORDER);
    fill(map, 0, 2000);
    List<Long> stable = new ArrayList<>();
    map.forEach(
        (key, record) -> {
          assertThat(hex(record)).isEqualTo(hex(noise(key, 24)));
          if (key < 2000) {
            stable.add(key);
            map.remove(key);
            fill(map, 2000 + 2 * key, 2002 + 2 * key);
            if (key % 500 == 0) {
              map.rebuild();
            }
          }
        });
    assertThat(stable.stream().sorted().toList())
        .isEqualTo(LongStream.range(0, 2000).boxed().toList());
    assertHoldsExactly(map, 2000, 6000);

    map.clear();
    assertThat(map.isEmpty()).isTrue();
    assertThat(contents(map)).isEmpty();
  }
}
