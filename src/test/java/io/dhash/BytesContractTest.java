package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.testing.Actor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.LongStream;
import org.agrona.DirectBuffer;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.ExpandableDirectByteBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Promises that a map of bytes shares with one of longs, and keeps by other means. */
class BytesContractTest extends BytesFixture {
  private static final byte[] KEY = utf8("key");

  @ParameterizedTest
  @EnumSource
  void aFunctionThatAlwaysWritesItsOwnKeyIsRefused(Via via) {
    BytesMap owner = open();
    BytesOperations map = via == Via.MAP ? owner : owner.handle();
    ConcurrentMap<String, Long> view = owner.asMap(Codec.utf8(), Codec.longs());
    map.put(KEY, key(0));

    List<ThrowingCallable> calls =
        List.of(
            () -> map.compute(KEY, (key, _) -> key(map.put(key, key(1)))),
            () -> map.merge(KEY, key(1), (_, _) -> key(map.addAndGet(KEY, 1))),
            () -> map.compute(KEY, (key, _) -> key(map.remove(key) ? 0 : map.put(key, key(1)))),
            () -> view.compute("key", (key, _) -> view.merge(key, 1L, Long::sum)));

    calls.forEach(
        call ->
            assertThatIllegalStateException().isThrownBy(call).withMessageContaining("recursive"));
  }

  @Test
  void contentionIsNeverTakenForRecursion() {
    BytesMap map = open();
    map.put(KEY, key(0));
    try (Actor rival = new Actor("rival")) {
      byte[] result =
          map.compute(
              KEY,
              (key, value) -> {
                map.putIfAbsent(key, value);
                if (map.addAndGet(utf8("runs"), 1) <= 300) {
                  rival.run(() -> map.addAndGet(key, 1));
                }
                return value;
              });

      assertThat(result).isEqualTo(key(300));
    }
  }

  @Test
  void aKeyThatIsRemovedAndAddedAgainIsNotRepeated() {
    BytesMap map = open();
    LongStream.range(0, 2000).forEach(number -> map.put(key(number), KEY));
    List<String> visited = new ArrayList<>();

    map.forEach(
        (key, _) -> {
          visited.add(hex(key));
          map.put(key, map.getAndRemove(key));
        });

    assertThat(visited).hasSize(2000).doesNotHaveDuplicates();
  }

  @Test
  void aBatchGrowsExpandableTargetsAsASingleLookupDoes() {
    BytesMap map = open();
    byte[] value = noise(1, 50_000);
    map.put(KEY, value);
    DirectBuffer key = new UnsafeBuffer(KEY);
    MutableDirectBuffer[] targets = {
      new ExpandableArrayBuffer(8), new ExpandableDirectByteBuffer(8)
    };
    int[] lengths = new int[2];

    assertThat(map.getAll(new DirectBuffer[] {key, key}, targets, lengths)).isEqualTo(2);

    assertThat(lengths).containsOnly(value.length);
    for (MutableDirectBuffer target : targets) {
      byte[] copy = new byte[value.length];
      target.getBytes(0, copy);
      assertSameBytes(copy, value);
    }
  }
}
