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
  void anIdleHandleHoldsNothingAndComesBack() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    owner.run(() -> handle.put(-1, 10));
    owner.run(handle::idle);
    assertReclaims(map);
    owner.run(() -> assertThat(handle.get(-1)).isEqualTo(10));
  }

  @Test
  void eachCallEndsTheOneBefore() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    fill(handle, 0, 1000);
    drain(handle, 0, 1000);
    eventually(
        () -> {
          handle.get(1);
          assertThat(map.stats().pendingBytes()).isZero();
        });
  }

  @Test
  void theHandleOfADeadThreadHoldsNothing() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    Actor.inParallel(1, _ -> handle.get(1));
    assertReclaims(map);
    assertThatIllegalStateException().isThrownBy(() -> handle.get(1));
  }

  @Test
  void aDroppedHandleHoldsNothingOnceItIsCollected() {
    LongMap map = open();
    owner.run(() -> map.handle().get(1));
    System.gc();
    assertReclaims(map);
  }

  @Test
  void thousandsCanBeOnlineAtOnce() {
    LongMap map = open();
    List<LongMap.Handle> handles = Stream.generate(map::handle).limit(3000).toList();
    for (int key = 0; key < handles.size(); key++) {
      handles.get(key).put(key, valueOf(key));
    }
    assertHoldsExactly(map, 0, 3000);
    handles.forEach(LongMap.Handle::close);
    assertReclaims(map);
  }

  @Test
  void aStalledReaderIsNamedAndHoldsUpNeitherGrowthNorAnotherMap() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    owner.run(() -> handle.get(1));

    fill(map, 0, 100_000);
    drain(map, 0, 10_000);
    assertHoldsExactly(map, 10_000, 100_000);
    Runnable hasGrown = () -> assertThat(map.stats().buckets()).isGreaterThan(90_000);
    // RELATIVISTIC cannot grow here, since its unzip waits for every reader.
    if (variant.engine() != Engine.RELATIVISTIC) {
      eventually(hasGrown::run);
    }
    assertReclaims(open());
    eventually(() -> assertThat(map.stats().stalledThreads()).containsExactly("owner"));
    assertThat(map.stats().pendingBytes()).isGreaterThan(10_000 * 2 * Long.BYTES);
    assertThat(warnings.messages()).singleElement().asString().contains("owner", "idle()");

    owner.run(handle::idle);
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
