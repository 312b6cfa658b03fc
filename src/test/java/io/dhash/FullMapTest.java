package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.dhash.testing.Actor;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** G10: a map that has no memory left. */
@ParameterizedClass
@MethodSource(Variant.ENGINES_AND_FALLBACK)
class FullMapTest extends MapFixture {
  private final LongMap.Builder builder = LongMap.builder().maxBytes(MIB);

  /** Adds keys until one is refused, and returns that key. */
  private static long fillUp(LongOperations map, long from) {
    for (long key = from; ; key++) {
      try {
        map.put(key, valueOf(key));
      } catch (MapFullException full) {
        return key;
      }
    }
  }

  /** Adds and removes new keys. FLAT needs no memory for them until it has used up both tables. */
  private static void passThrough(LongMap map, long keys) {
    for (long key = -1; key >= -keys; key--) {
      map.put(key, 1);
      map.remove(key);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFullMapRefusesNewKeysAndDoesAllElse(Via via) {
    LongMap owner = open(builder);
    LongOperations map = via.of(owner);
    long size = fillUp(map, 0);
    assertThat(size).isGreaterThan(MIB / 48);
    assertThat(owner.stats().committedBytes()).isLessThanOrEqualTo(MIB);

    List<ThrowingCallable> inserts =
        List.of(
            () -> map.put(-1, 1),
            () -> map.putIfAbsent(-1, 1),
            () -> map.addAndGet(-1, 1),
            () -> map.computeIfAbsent(-1, _ -> 1),
            () -> map.compute(-1, (_, _) -> 1),
            () -> map.merge(-1, 1, Long::sum),
            () -> owner.asMap().put(-1L, 1L));
    for (ThrowingCallable insert : inserts) {
      assertThatExceptionOfType(MapFullException.class)
          .isThrownBy(insert)
          .withMessageContaining("maxBytes is " + MIB);
    }
    assertHoldsExactly(owner, 0, size);
    assertThat(contents(owner)).hasSize((int) size);

    assertThat(map.put(0, 5)).isEqualTo(valueOf(0));
    assertThat(map.addAndGet(0, 1)).isEqualTo(6);
    assertThat(map.remove(0)).isEqualTo(6);
    assertThat(map.put(size, valueOf(size))).isEqualTo(MISSING);
    assertHoldsExactly(owner, 1, size + 1);
  }

  @ParameterizedTest
  @EnumSource
  void whatOneThreadFreesAnotherReusesWithNoMaintenance(Via via) {
    LongMap map = open(builder.maintenance(new Maintenance()));
    long size = fillUp(map, 0);
    try (Actor remover = new Actor("remover")) {
      remover.run(() -> drain(via.of(map), 0, 5000));
      assertThat(fillUp(map, size)).isEqualTo(size + 5000);
    }
    assertHoldsExactly(map, 5000, size + 5000);
  }

  @Test
  void asMuchFitsAfterEachClear() {
    LongMap map = open(builder);
    long size = fillUp(map, 0);
    for (int round = 0; round < 3; round++) {
      map.clear();
      assertThat(fillUp(map, 0)).isEqualTo(size);
    }
  }

  @Test
  void threadsThatEachFreeBeforeTheyAddAreNeverRefused() {
    LongMap map = open(builder);
    long size = fillUp(map, 0);
    Actor.inParallel(
        3,
        id -> {
          for (long key = id; key < 3000; key += 3) {
            map.remove(key);
            map.put(size + key, valueOf(size + key));
          }
        });
    assertHoldsExactly(map, 3000, size + 3000);
  }

  @Test
  void theMessageNamesAReaderThatHoldsFreedMemory() {
    LongMap map = open(builder.hash(StoppedCall.HASH));
    long size = fillUp(map, 0);
    try (var _ = StoppedCall.in(map, "sleepy")) {
      drain(map, 0, 100);
      assertThatExceptionOfType(MapFullException.class)
          .isThrownBy(() -> passThrough(map, variant.engine() == Engine.FLAT ? size : 1))
          .withMessageContaining("sleepy");
      // Only the first refusal waits for the reader. If each did, these would time the test out.
      for (int i = 0; i < 200; i++) {
        assertThatExceptionOfType(MapFullException.class).isThrownBy(() -> map.put(-size * 2, 1));
      }
    }
    assertThat(fillUp(map, size)).isEqualTo(size + 100);
  }

  @Test
  void aRebuildWithNoRoomForASecondTableChangesNothing() {
    boolean flat = variant.engine() == Engine.FLAT;
    LongMap map = open(flat ? builder.hash(StoppedCall.HASH) : builder);
    long size = fillUp(map, 0);
    ThrowingCallable rebuild = () -> map.rebuild(size, variant.newHash(LongHash.SIPHASH), 2);
    if (flat) {
      // FLAT always keeps room for a second table, so make a reader hold on to an old one.
      eventually(() -> assertThat(map.stats().committedBytes()).isEqualTo(MIB / 2));
      try (var _ = StoppedCall.in(map, "sleepy")) {
        map.rebuild();
        assertThatExceptionOfType(MapFullException.class).isThrownBy(rebuild);
      }
    } else {
      assertThatExceptionOfType(MapFullException.class).isThrownBy(rebuild);
    }
    assertThat(map.stats().hashName()).isEqualTo(flat ? "custom" : "FAST");
    assertHoldsExactly(map, 0, size);

    drain(map, 100, size);
    map.rebuild(size, variant.newHash(LongHash.SIPHASH), 2);
    assertHoldsExactly(map, 0, 100);
  }
}
