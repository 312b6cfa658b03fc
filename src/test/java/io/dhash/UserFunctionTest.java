package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.dhash.testing.Actor;
import io.dhash.testing.Gate;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.function.LongBinaryOperator;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES)
class UserFunctionTest extends MapFixture {
  @ParameterizedTest
  @EnumSource
  void aFunctionThatThrowsChangesNothing(Via via) {
    LongMap owner = open();
    LongOperations map = via.of(owner);
    map.put(1, 10);
    List<ThrowingCallable> calls =
        List.of(
            () -> map.computeIfAbsent(2, key -> Math.floorDiv(key, 0)),
            () -> map.compute(1, (key, _) -> Math.floorDiv(key, 0)),
            () -> map.compute(2, (key, _) -> Math.floorDiv(key, 0)),
            () -> map.merge(1, 0, Math::floorDiv));
    calls.forEach(call -> assertThatThrownBy(call).isInstanceOf(ArithmeticException.class));
    assertThat(contents(owner)).containsOnly(entry(1L, 10L));
  }

  @ParameterizedTest
  @EnumSource
  void aFunctionMayGrowAndRebuildTheMap(Via via) {
    LongMap owner = open();
    LongOperations map = via.of(owner);
    map.put(0, 0);
    map.compute(
        0,
        (key, _) -> {
          fill(map, 1, 5000);
          owner.rebuild();
          return valueOf(key);
        });
    assertHoldsExactly(owner, 0, 5000);
  }

  @ParameterizedTest
  @EnumSource
  void aFunctionMayRecurse(Via via) {
    assertThat(fibonacci(via.of(open()), 90)).isEqualTo(2_880_067_194_370_816_120L);
  }

  private static long fibonacci(LongOperations memo, long index) {
    return memo.computeIfAbsent(
        index, n -> n < 2 ? n : fibonacci(memo, n - 1) + fibonacci(memo, n - 2));
  }

  @ParameterizedTest
  @EnumSource
  void aFunctionThatChangesItsOwnKeyRunsAgain(Via via) {
    LongOperations map = via.of(open());
    map.put(1, 10);
    long result = map.compute(1, (key, value) -> map.replace(key, 10, 20) ? -1 : value + 1);
    assertThat(result).isEqualTo(21);
    assertThat(map.computeIfAbsent(2, key -> map.addAndGet(key, 5) + 1)).isEqualTo(5);
  }

  @ParameterizedTest
  @EnumSource
  void aFunctionThatAlwaysWritesItsOwnKeyIsRefused(Via via) {
    LongMap owner = open();
    LongOperations map = via.of(owner);
    ConcurrentMap<Long, Long> view = owner.asMap();
    map.put(1, 10);

    List<ThrowingCallable> calls =
        List.of(
            () -> map.compute(1, (key, _) -> map.addAndGet(key, 1)),
            () -> map.merge(1, 1, (_, _) -> map.addAndGet(1, 1)),
            () ->
                map.compute(
                    2,
                    (key, old) -> old == MISSING ? map.putIfAbsent(key, 1) + 1 : map.remove(key)),
            () -> view.compute(1L, (key, _) -> view.merge(key, 1L, Long::sum)),
            () -> view.computeIfPresent(1L, (key, _) -> map.addAndGet(key, 1)));

    calls.forEach(
        call ->
            assertThatIllegalStateException().isThrownBy(call).withMessageContaining("recursive"));
    assertThat(map.compute(3, (_, _) -> 5)).isEqualTo(5);
  }

  /**
   * None of the function's writes is recursion: they change another key, the same key of another
   * map, or nothing.
   */
  @ParameterizedTest
  @EnumSource
  void contentionIsNeverTakenForRecursion(Via via) {
    LongMap owner = open();
    LongMap other = open();
    LongOperations map = via.of(owner);
    map.put(1, 0);
    try (Actor rival = new Actor("rival")) {
      long result =
          map.compute(
              1,
              (key, value) -> {
                map.addAndGet(2, 1);
                other.addAndGet(key, 1);
                map.putIfAbsent(key, -1);
                map.remove(key, -1);
                if (value < 300) {
                  rival.run(() -> owner.addAndGet(key, 1));
                }
                return -value;
              });

      assertThat(result).isEqualTo(-300);
    }
  }

  @Test
  void aFunctionThatBlocksHoldsUpNothingAndLosesNoUpdate() {
    LongMap map = open();
    map.put(1, 10);
    try (Gate gate = new Gate();
        Actor slow = new Actor("slow")) {
      LongBinaryOperator doubling =
          (_, value) -> {
            gate.holdFirst();
            return 2 * value;
          };
      CompletableFuture<?> computing = slow.start(() -> map.compute(1, doubling));
      gate.awaitHeld();
      map.remove(1);
      map.put(1, 50);
      IntStream.range(0, 20).forEach(_ -> map.rebuild());
      eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
      gate.open();
      Actor.finish(computing);
    }
    assertThat(map.get(1)).isEqualTo(100);
  }
}
