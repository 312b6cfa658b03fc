package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.testing.Actor;
import io.dhash.testing.Gate;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What the function of an {@code update} may do, and what its segment can do afterwards. */
@ParameterizedClass
@EnumSource(Via.class)
class RecordUpdateTest extends RecordFixture {
  @Parameter Via via;

  @AutoClose private final Actor other = new Actor("other");
  private final RecordMap map = open(RecordMap.builder(ORDER).maxBytes(MIB));
  private final RecordMap.Field quantity = map.field("quantity");
  private RecordOperations orders;

  @BeforeEach
  void putTwoOrders() {
    map.put(1, order(10, 100));
    map.put(2, order(20, 200));
    orders = via.of(map);
  }

  private static void raisePrice(MemorySegment order) {
    order.set(JAVA_LONG, 0, order.get(JAVA_LONG, 0) + 1);
  }

  /** Raises the price of key 1, and runs {@code meanwhile} in the first {@code times} attempts. */
  private List<Long> quantitiesSeenWhile(int times, Runnable meanwhile) {
    List<Long> seen = new ArrayList<>();
    orders.update(
        1,
        copy -> {
          seen.add(copy.get(JAVA_LONG, 8));
          raisePrice(copy);
          if (seen.size() <= times) {
            meanwhile.run();
          }
        });
    return seen;
  }

  @Test
  void nobodySeesTheCopyUntilTheFunctionReturns() {
    assertThat(quantitiesSeenWhile(1, () -> assertHas(map, 1, order(10, 100)))).hasSize(1);
    assertHas(orders, 1, order(11, 100));
  }

  /** After 64 failures the map watches for recursion, which these writes are not. */
  @Test
  void itRunsAgainForAsLongAsOtherThreadsComeFirst() {
    assertThat(quantitiesSeenWhile(70, () -> other.run(() -> map.addLong(1, quantity, 1, 0))))
        .isEqualTo(LongStream.rangeClosed(100, 170).boxed().toList());
    assertHas(orders, 1, order(11, 170));
  }

  @Test
  void itRunsAgainIfTheKeyWasRemovedAndAdded() {
    Runnable swap =
        () -> {
          orders.remove(1);
          orders.put(1, order(50, 500));
        };
    assertThat(quantitiesSeenWhile(1, swap)).containsExactly(100L, 500L);
    assertHas(orders, 1, order(51, 500));
  }

  @Test
  void itDoesNotBringARemovedKeyBack() {
    assertThat(orders.update(1, _ -> other.run(() -> map.remove(1)))).isFalse();
    assertThat(orders.containsKey(1)).isFalse();
  }

  @Test
  void aRebuildIsNoWrite() {
    assertThat(quantitiesSeenWhile(1, map::rebuild)).hasSize(1);
    assertHas(orders, 1, order(11, 100));
  }

  @Test
  void aFunctionThatThrowsChangesNothing() {
    RuntimeException failure = new ArithmeticException();
    Runnable throwing =
        () -> {
          throw failure;
        };
    assertThatThrownBy(() -> quantitiesSeenWhile(1, throwing)).isSameAs(failure);
    assertThatExceptionOfType(IndexOutOfBoundsException.class)
        .isThrownBy(
            () -> orders.update(1, copy -> copy.fill((byte) 1).set(JAVA_BYTE, 24, (byte) 1)));
    assertHas(orders, 1, order(10, 100));
    orders.update(1, RecordUpdateTest::raisePrice);
    assertHas(orders, 1, order(11, 100));
  }

  @Test
  void anUpdateInsideAnotherHasACopyOfItsOwn() {
    assertThat(quantitiesSeenWhile(1, () -> orders.update(2, RecordUpdateTest::raisePrice)))
        .hasSize(1);
    assertHas(orders, 1, order(11, 100));
    assertHas(orders, 2, order(21, 200));
  }

  @Test
  void aFunctionThatKeepsWritingItsOwnKeyIsStopped() {
    List<Runnable> writes =
        List.of(
            () -> orders.put(1, order(10, 100)),
            () -> map.replace(1, order(10, 100)),
            () -> orders.update(1, _ -> {}),
            () -> orders.setLong(1, quantity, 100),
            () -> orders.addLong(1, quantity, 0, 100));
    for (Runnable write : writes) {
      assertThatIllegalStateException()
          .isThrownBy(() -> quantitiesSeenWhile(Integer.MAX_VALUE, write))
          .withMessageContaining("recursive update");
      assertHas(orders, 1, order(10, 100));
    }
  }

  @Test
  void aFunctionThatClosesTheMapEndsTheCall() {
    assertThatIllegalStateException()
        .isThrownBy(() -> quantitiesSeenWhile(1, map::close))
        .withMessageContaining("closed");
  }

  /** The keys that come and go would fill the budget twice if their memory were held. */
  @Test
  void aFunctionThatBlocksHoldsUpNeitherItsKeyNorMemory() {
    try (Gate gate = new Gate()) {
      CompletableFuture<?> blocked = other.start(() -> quantitiesSeenWhile(1, gate::holdFirst));
      gate.awaitHeld();
      map.setLong(1, quantity, 7);
      for (long key = 3; key < 40_000; key++) {
        map.put(key, order(0, 0));
        map.remove(key);
      }
      map.rebuild();
      eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
      gate.open();
      Actor.finish(blocked);
    }
    assertHas(map, 1, order(11, 7));
  }

  @Test
  void anEscapedCopyReachesNoRecordAndServesNoOtherThread() {
    List<MemorySegment> escaped = new ArrayList<>();
    orders.update(1, escaped::add);
    MemorySegment copy = escaped.getFirst();

    copy.fill((byte) -1);
    orders.update(2, RecordUpdateTest::raisePrice);
    copy.fill((byte) -1);
    assertThatExceptionOfType(WrongThreadException.class)
        .isThrownBy(() -> other.run(() -> copy.fill((byte) 0)));

    assertHas(orders, 1, order(10, 100));
    assertHas(orders, 2, order(21, 200));
  }

  /** If its memory were freed, the C library would write its free list there. */
  @Test
  void aSliceOfAnEscapedCopyOutlivesItsMap() {
    MemorySegment slice = sliceFromAClosedMap();
    slice.copyFrom(noise(1, 16));
    for (int round = 0; round < 3; round++) {
      CountDownLatch cleaned = anUnreachableArena();
      eventually(
          () -> {
            System.gc();
            assertThat(cleaned.getCount()).isZero();
          });
    }
    assertThat(hex(slice)).isEqualTo(hex(noise(1, 16)));
  }

  private MemorySegment sliceFromAClosedMap() {
    List<MemorySegment> escaped = new ArrayList<>();
    try (RecordMap passing = RecordMap.builder(ORDER).build()) {
      passing.put(1, order(1, 1));
      via.of(passing).update(1, copy -> escaped.add(copy.asSlice(0, 16)));
    }
    return escaped.getFirst();
  }

  @SuppressWarnings("restricted")
  private static CountDownLatch anUnreachableArena() {
    CountDownLatch cleaned = new CountDownLatch(1);
    var _ = MemorySegment.NULL.reinterpret(Arena.ofAuto(), _ -> cleaned.countDown());
    return cleaned;
  }
}
