package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.testing.Actor;
import io.dhash.testing.Gate;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES)
class UserHashTest extends MapFixture {
  private static final long ODD_ONE = 13;

  /** What the hash does before it answers for {@link #ODD_ONE}. */
  private volatile Runnable mischief = () -> {};

  private long hash(long key, long seed) {
    if (key == ODD_ONE) {
      mischief.run();
    }
    return LongHash.FAST.hash(key, seed);
  }

  private LongMap openFilled() {
    LongMap map = open(LongMap.builder().hash(this::hash));
    fill(map, 0, 100);
    return map;
  }

  private static void refuse() {
    throw new ArithmeticException("bad key");
  }

  @ParameterizedTest
  @EnumSource
  void aHashThatThrowsFailsOnlyTheCallsForItsKey(Via via) {
    LongMap owner = openFilled();
    LongOperations map = via.of(owner);
    mischief = UserHashTest::refuse;
    List<ThrowingCallable> calls =
        List.of(
            () -> map.get(ODD_ONE),
            () -> map.put(ODD_ONE, 0),
            () -> map.remove(ODD_ONE),
            () -> map.getAll(new long[] {1, ODD_ONE}, new long[2]));
    calls.forEach(call -> assertThatThrownBy(call).hasMessage("bad key"));
    assertThat(map.get(1)).isEqualTo(valueOf(1));

    mischief = () -> {};
    IntStream.range(0, 20).forEach(_ -> owner.rebuild());
    assertHoldsExactly(owner, 0, 100);
  }

  /**
   * In a large table, the statistics hash the last key that was suspected of a flood, to measure
   * its chain.
   */
  @Test
  void statisticsSurviveAHashThatRefusesAFormerSuspect() {
    Runnable[] fault = {() -> {}};
    LongHash constant =
        (_, _) -> {
          fault[0].run();
          return 0;
        };
    LongMap map =
        open(LongMap.builder().expectedSize(100_000).hash(constant).maintenance(new Maintenance()));
    LongStream.rangeClosed(1, 300).forEach(key -> map.put(key, key));
    assertThat(map.stats().longestChain()).isGreaterThan(100);
    map.clear();
    fault[0] = UserHashTest::refuse;
    assertThat(map.stats().size()).isZero();
  }

  /**
   * The hash puts the keys in the first bucket, where a fast path that skipped the user's hash
   * would find them.
   */
  @Test
  void noCallSkipsTheUsersHash() {
    LongMap map =
        open(
            LongMap.builder()
                .hash(
                    (_, _) -> {
                      mischief.run();
                      return 0;
                    }));
    fill(map, 1, 3);
    mischief = UserHashTest::refuse;
    for (long key : new long[] {1, 2}) {
      assertThatThrownBy(() -> map.get(key)).hasMessage("bad key");
      assertThatThrownBy(() -> map.put(key, 0)).hasMessage("bad key");
      assertThatThrownBy(() -> map.remove(key)).hasMessage("bad key");
    }
  }

  @Test
  void aNewHashThatRejectsAKeyChangesNothing() {
    assumeThatTheHashCanChange();
    LongMap map = open();
    fill(map, 0, 100);
    mischief = UserHashTest::refuse;
    assertThatThrownBy(() -> map.rebuild(0, this::hash, 2)).hasMessage("bad key");
    assertThat(map.stats().isRebuilding()).isFalse();
    assertHoldsExactly(map, 0, 100);
  }

  @Test
  void aNewHashThatRejectsAKeyAddedAfterTheCheckDoesNotStopGrowth() {
    assumeThatTheHashCanChange();
    LongMap map = open();
    map.put(1, valueOf(1));
    LongHash choosy =
        (key, seed) -> {
          // Only the check before the rebuild uses the seed 0. Add the key behind that check's
          // back.
          if (seed == 0) {

            map.put(ODD_ONE, valueOf(ODD_ONE));
          } else if (key == ODD_ONE) {
            refuse();
          }
          return LongHash.FAST.hash(key, seed);
        };

    assertThatThrownBy(() -> map.rebuild(0, choosy, 1)).hasMessage("bad key");

    fill(map, 0, 20_000);
    eventually(() -> assertThat(map.stats().buckets()).isGreaterThan(20_000));
    assertHoldsExactly(map, 0, 20_000);
    assertThat(contents(map)).hasSize(20_000);
    assertThat(map.remove(ODD_ONE)).isEqualTo(valueOf(ODD_ONE));
  }

  /**
   * The rebuild's call of the hash fails, but only after the key has been removed and added again.
   */
  @Test
  void aKeyThatComesBackWhileTheHashFailsForItsMoverIsNotLost() {
    assumeThatTheHashCanChange();
    LongMap map = openFilled();
    mischief =
        () -> {
          mischief = () -> {};
          map.remove(ODD_ONE);
          map.put(ODD_ONE, valueOf(ODD_ONE));
          refuse();
        };

    assertThatThrownBy(() -> map.rebuild()).hasMessage("bad key");

    assertHoldsExactly(map, 0, 100);
  }

  @Test
  void aHashThatFailsInARebuildIsReportedAndLosesNoKey() {
    assumeThatTheHashCanChange();
    LongMap map = openFilled();
    mischief = UserHashTest::refuse;
    assertThatThrownBy(map::rebuild).hasMessage("bad key");
    fill(map, 100, 2000);
    eventually(() -> assertThat(warnings.messages()).anyMatch(text -> text.contains("bad key")));

    mischief = () -> {};
    assertHoldsExactly(map, 0, 2000);
    eventually(() -> assertThat(map.stats().buckets()).isGreaterThan(2000));
    assertHoldsExactly(map, 0, 2000);
  }

  @Test
  void anErrorFromTheHashOfAnotherKeyDoesNotFailAWriterWhoHelpsToGrow() {
    LongMap map = open(LongMap.builder().hash(this::hash).maintenance(new Maintenance()));
    fill(map, 0, 100);
    mischief =
        () -> {
          throw new AssertionError("bad key");
        };
    fill(map, 100, 2000);
    mischief = () -> {};
    assertHoldsExactly(map, 0, 2000);
  }

  @ParameterizedTest
  @EnumSource
  void aHashMayCallTheMapOverManyGracePeriods(Via via) {
    LongMap owner = openFilled();
    LongOperations map = via.of(owner);
    mischief =
        () -> {
          mischief = () -> {};
          drain(map, 0, 100);
          fill(map, 0, 20_000);
          drain(map, 5000, 20_000);
        };
    assertThat(map.put(ODD_ONE, valueOf(ODD_ONE))).isEqualTo(valueOf(ODD_ONE));
    assertHoldsExactly(owner, 0, 5000);
  }

  /** The hash would wait for ever if its caller held a lock, or a node that is in flight. */
  @Test
  void aHashMayWriteToTheMapForAMover() {
    assumeThatTheHashCanChange();
    LongMap map = openFilled();
    mischief =
        () -> {
          mischief = () -> {};
          drain(map, 0, 100);
          fill(map, 0, 200);
        };
    map.rebuild();
    assertHoldsExactly(map, 0, 200);
  }

  /** Such a hash loses keys and repeats them, but must not crash, hang or mix up values. */
  @Test
  void aHashThatAnswersAtRandomHarmsOnlyItsKeys() {
    LongHash fickle = (key, _) -> key + ThreadLocalRandom.current().nextInt(3);
    LongMap map = open(LongMap.builder().tuning(TINY).hash(fickle));
    AtomicBoolean rebuilding = new AtomicBoolean(true);
    Actor.inParallel(
        3,
        id -> {
          try {
            for (int step = 0; id == 0 ? step < 200 : rebuilding.get(); step++) {
              long key = step % 7;
              if (id == 0) {
                map.rebuild(step % 2 * 24L, fickle, 1);
              } else {
                assertThat(map.put(key, valueOf(key))).isIn(MISSING, valueOf(key));
                assertThat(map.remove(key)).isIn(MISSING, valueOf(key));
                assertThat(map.remove(key)).isIn(MISSING, valueOf(key));
              }
            }
          } finally {
            rebuilding.set(false);
          }
        });
    map.forEach((key, value) -> assertThat(value).isEqualTo(valueOf(key)));
  }

  @Test
  void aHashCannotWaitForARebuild() {
    LongMap map = openFilled();
    mischief = map::rebuild;
    assertThatIllegalStateException()
        .isThrownBy(() -> map.get(ODD_ONE))
        .withMessageContaining("hash function");
  }

  @ParameterizedTest
  @EnumSource
  void aHashMayCloseTheMapUnderItsOwnCall(Via via) {
    LongMap owner = openFilled();
    LongOperations map = via.of(owner);
    mischief = owner::close;
    assertThat(map.get(ODD_ONE)).isEqualTo(valueOf(ODD_ONE));
    assertThatIllegalStateException().isThrownBy(() -> map.get(1));
  }

  @Test
  void aHashMayCloseTheHandleThatCalledIt() {
    LongMap map = openFilled();
    LongMap.Handle handle = map.handle();
    mischief = handle::close;
    assertThat(handle.remove(ODD_ONE)).isEqualTo(valueOf(ODD_ONE));
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
    assertThatIllegalStateException().isThrownBy(() -> handle.get(1));
  }

  @Test
  void aMoverThatBlocksInTheHashDelaysOnlyTheRebuild() {
    assumeThatTheHashCanChange();
    LongMap map = openFilled();
    try (Gate gate = new Gate();
        Actor mover = new Actor("mover")) {
      mischief = gate::holdFirst;
      CompletableFuture<?> rebuilding = mover.start(map::rebuild);
      gate.awaitHeld();
      drain(map, 0, 100);
      fill(map, 0, 300);
      assertHoldsExactly(map, 0, 300);
      // In FLAT, other threads take over even the blocked thread's share.
      if (variant.engine() == Engine.FLAT) {
        eventually(() -> assertThat(map.stats().rebuilds()).isPositive());
      } else {
        assertThat(map.stats().isRebuilding()).isTrue();
      }
      gate.open();
      Actor.finish(rebuilding);
    }
    assertHoldsExactly(map, 0, 300);
  }

  @Test
  void aCallThatIsBlockedInTheHashOutlivesAClose() {
    LongMap map = openFilled();
    try (Gate gate = new Gate();
        Actor reader = new Actor("reader")) {
      mischief = gate::holdFirst;
      CompletableFuture<?> reading =
          reader.start(() -> assertThat(map.get(ODD_ONE)).isEqualTo(valueOf(ODD_ONE)));
      gate.awaitHeld();
      map.close();
      gate.open();
      Actor.finish(reading);
    }
  }
}
