package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.testing.Actor;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES)
class HandleTest extends MapFixture {
  @AutoClose private final Actor owner = new Actor("owner");

  @Test
  void belongsToTheFirstThreadThatUsesIt() {
    LongMap.Handle handle = open().handle();
    owner.run(() -> handle.put(1, 10));
    assertThatIllegalStateException()
        .isThrownBy(() -> handle.get(1))
        .withMessageContaining("owner");
    assertThatIllegalStateException().isThrownBy(handle::idle);
    owner.run(() -> assertThat(handle.get(1)).isEqualTo(10));
  }

  @Test
  void aClosedHandleThrowsAndLeavesTheMapOpen() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    handle.put(1, 10);
    handle.close();
    handle.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> handle.get(1))
        .withMessage("the handle is closed");
    assertThatIllegalStateException().isThrownBy(handle::idle);
    assertThat(map.get(1)).isEqualTo(10);
    assertReclaims(map);
  }

  @Test
  void anotherThreadMayCloseIt() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    owner.run(() -> handle.get(1));
    handle.close();
    assertThatIllegalStateException().isThrownBy(() -> owner.run(() -> handle.get(1)));
    assertReclaims(map);
  }

  @Test
  void idleLeavesTheHandleUsable() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    owner.run(() -> handle.put(-1, 10));
    owner.run(handle::idle);
    assertReclaims(map);
    owner.run(() -> assertThat(handle.get(-1)).isEqualTo(10));
  }

  @Test
  void whatItRemovesIsReclaimedWithoutAnotherCall() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    fill(handle, 0, 1000);
    drain(handle, 0, 1000);
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
  }

  @Test
  void theHandleOfADeadThreadHoldsNothing() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    Actor.inParallel(1, _ -> handle.put(1, 10));
    assertReclaims(map);
    assertThatIllegalStateException().isThrownBy(() -> handle.get(1));
  }

  @Test
  void aDroppedHandleHoldsNothing() {
    LongMap map = open();
    owner.run(() -> map.handle().put(1, 10));
    assertReclaims(map);
  }

  @Test
  void thousandsCanBeOpenAtOnce() {
    LongMap map = open();
    List<LongMap.Handle> handles = Stream.generate(map::handle).limit(3000).toList();
    for (int key = 0; key < handles.size(); key++) {
      handles.get(key).put(key, valueOf(key));
    }
    assertHoldsExactly(map, 0, 3000);
    assertReclaims(map);
  }

  @Test
  void aStalledReaderIsNamedAndHoldsUpNeitherGrowthNorAnotherMap() {
    LongMap map = open(LongMap.builder().hash(StoppedCall.HASH));
    Runnable hasGrown = () -> assertThat(map.stats().buckets()).isGreaterThan(90_000);
    try (var _ = StoppedCall.in(map.handle(), "sleepy")) {
      fill(map, 0, 100_000);
      drain(map, 0, 10_000);
      assertHoldsExactly(map, 10_000, 100_000);
      // RELATIVISTIC cannot grow here, since its unzip waits for every reader.
      if (variant.engine() != Engine.RELATIVISTIC) {
        eventually(hasGrown::run);
      }
      assertReclaims(open());
      eventually(() -> assertThat(map.stats().stalledThreads()).containsExactly("sleepy"));
      assertThat(map.stats().pendingBytes()).isGreaterThan(10_000 * 2 * Long.BYTES);
      assertThat(warnings.messages()).singleElement().asString().contains("sleepy", "block");
    }
    eventually(hasGrown::run);
    assertReclaims(map);
    eventually(() -> assertThat(map.stats().stalledThreads()).isEmpty());
  }

  private static void assertReclaims(LongMap map) {
    fill(map, 0, 1000);
    drain(map, 0, 1000);
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
  }
}
