package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.testing.Actor;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** G9: what a close does to calls, handles and memory. */
@ParameterizedClass
@MethodSource(Variant.ENGINES_AND_FALLBACK)
class CloseTest extends MapFixture {
  @ParameterizedTest
  @EnumSource
  void everyOperationThrowsAfterClose(Via via) {
    LongMap owner = open();
    LongOperations map = via.of(owner);
    map.put(1, 10);
    owner.close();
    assertClosed(
        map::missingValue,
        () -> map.get(1),
        () -> map.containsKey(1),
        () -> map.getAll(new long[0], new long[0]),
        () -> map.put(1, 2),
        () -> map.putAll(new long[0], new long[0]),
        () -> map.putAll(new long[] {1}, new long[] {2}),
        () -> map.putAll(new long[] {1}, new long[] {MISSING}),
        () -> map.put(1, MISSING),
        () -> map.putIfAbsent(1, 2),
        () -> map.replace(1, 2),
        () -> map.replace(1, MISSING, 2),
        () -> map.remove(1),
        () -> map.remove(1, MISSING),
        () -> map.addAndGet(1, 2),
        () -> map.computeIfAbsent(1, key -> key),
        () -> map.compute(1, Long::sum),
        () -> map.merge(1, 2, Long::sum));
  }

  @Test
  void theMapsOwnMethodsThrowAfterCloseButASecondCloseDoesNot() {
    LongMap map = open();
    map.put(1, 10);
    LongMap.Cursor cursor = map.cursor();
    cursor.next();
    LongMap.Handle handle = map.handle();
    map.close();
    map.close();
    assertClosed(
        map::size,
        map::isEmpty,
        map::handle,
        map::cursor,
        map::clear,
        map::rebuild,
        map::stats,
        map::asMap,
        () -> map.forEach((_, _) -> {}),
        () -> map.rebuild(0, LongHash.FAST, 1),
        cursor::key,
        cursor::value,
        cursor::next,
        handle::idle);
    handle.close();
  }

  @ParameterizedTest
  @EnumSource
  void aFunctionMayCloseTheMap(Via via) {
    LongMap map = open();
    LongUnaryOperator closing =
        key -> {
          map.close();
          return key;
        };
    assertClosed(() -> via.of(map).computeIfAbsent(1, closing));
  }

  @Test
  void closingEndsAnIteration() {
    LongMap map = open();
    fill(map, 0, 100);
    assertClosed(() -> map.forEach((_, _) -> map.close()));
  }

  @Test
  void closeDoesNotWaitForAnotherThreadsHandle() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    try (Actor owner = new Actor("owner")) {
      owner.run(() -> handle.put(1, 10));
      map.close();
      assertClosed(() -> owner.run(() -> handle.get(1)));
    }
  }

  @Test
  void closeEndsARebuildThatWaitsForAReader() {
    LongMap map = open(LongMap.builder().hash(StoppedCall.HASH));
    try (var _ = StoppedCall.in(map, "reader");
        Actor rebuilder = new Actor("rebuilder")) {
      CompletableFuture<?> rebuilding =
          rebuilder.start(() -> Stream.generate(() -> map).forEach(LongMap::rebuild));
      eventually(() -> assertThat(map.stats().rebuilds()).isGreaterThan(1));
      map.close();
      assertClosed(() -> Actor.finish(rebuilding));
    }
  }

  private static void assertClosed(ThrowingCallable... calls) {
    for (ThrowingCallable call : calls) {
      assertThatIllegalStateException().isThrownBy(call).withMessage("the map is closed");
    }
  }
}
