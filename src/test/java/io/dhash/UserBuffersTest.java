package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;

/** Buffers that throw, change, or call the map in mid-call. */
class UserBuffersTest extends BytesFixture {
  private static final byte[] KEY = utf8("key");
  private static final MemorySegment KEY_SEGMENT = MemorySegment.ofArray(KEY);

  private final BytesMap map = open();

  @Test
  void aSegmentThatCannotBeUsedChangesAndLeaksNothing() {
    map.put(KEY, KEY);
    long committed = map.stats().committedBytes();
    MemorySegment closed;
    try (Arena arena = Arena.ofConfined()) {
      closed = arena.allocate(100_000);
      Runnable put = () -> map.put(KEY_SEGMENT, 0, 3, closed, 0, 100);
      assertThatThrownBy(CompletableFuture.runAsync(put)::join)
          .hasCauseInstanceOf(WrongThreadException.class);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> map.get(KEY_SEGMENT, 0, 3, closed.asReadOnly(), 0, 100));
    }
    for (int length = 1; length < 100_000; length += 997) {
      int bytes = length;
      assertThatIllegalStateException()
          .isThrownBy(() -> map.put(KEY_SEGMENT, 0, 3, closed, 0, bytes));
      assertThatIllegalStateException().isThrownBy(() -> map.remove(closed, 0, bytes % 1000 + 1));
    }
    assertThat(map.get(KEY)).isEqualTo(KEY);
    eventually(() -> assertThat(map.stats().committedBytes()).isLessThan(committed + 256 * 1024));
  }

  @Test
  void anErrorHalfwayThroughALargeValueLeaksNothing() {
    Meddler value =
        new Meddler(
            new byte[4 * MIB],
            index -> {
              if (index > MIB) {
                throw new LinkageError();
              }
            });
    assertThatThrownBy(() -> map.put(new UnsafeBuffer(KEY), 0, 3, value, 0, 4 * MIB))
        .isInstanceOf(LinkageError.class);
    assertThat(map.isEmpty()).isTrue();
    eventually(() -> assertThat(map.stats().committedBytes()).isLessThan(MIB / 4));
  }

  @Test
  void aKeyThatChangesInMidCallIsFiledUnderWhatWasRead() {
    byte[] key = KEY.clone();
    Meddler value = new Meddler(key(1), _ -> Arrays.fill(key, (byte) 0));
    map.put(new UnsafeBuffer(key), 0, 3, value, 0, 8);
    assertThat(map.get(KEY)).isEqualTo(key(1));
    assertThat(contents(map)).containsOnlyKeys(hex(KEY));
  }

  @Test
  void aTargetThatCallsTheMapStillGetsOneWholeValue() {
    byte[] value = noise(1, 3 * PIECE);
    byte[] other = noise(2, value.length);
    byte[] copy = new byte[value.length];
    try (BytesMap.Handle handle = map.handle()) {
      handle.put(KEY, value);
      Meddler target = new Meddler(copy, _ -> handle.put(KEY, other));
      handle.get(new UnsafeBuffer(KEY), 0, 3, target, 0, copy.length);
    }
    assertSameBytes(copy, value);
    assertSameBytes(map.get(KEY), other);
  }

  @Test
  void anExpandableTargetGrows() {
    map.put(KEY, noise(1, 5000));
    ExpandableArrayBuffer target = new ExpandableArrayBuffer(1);
    assertThat(map.get(new UnsafeBuffer(KEY), 0, 3, target, 0, MIB)).isEqualTo(5000);
    assertSameBytes(Arrays.copyOf(target.byteArray(), 5000), noise(1, 5000));
  }

  private static final class Meddler extends UnsafeBuffer {
    private final IntConsumer beforeCopy;

    Meddler(byte[] bytes, IntConsumer beforeCopy) {
      super(bytes);
      this.beforeCopy = beforeCopy;
    }

    @Override
    public void getBytes(int index, byte[] target, int offset, int length) {
      beforeCopy.accept(index);
      super.getBytes(index, target, offset, length);
    }

    @Override
    public void putBytes(int index, byte[] source, int offset, int length) {
      beforeCopy.accept(index);
      super.putBytes(index, source, offset, length);
    }
  }
}
