package io.dhash;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ValueViewTest extends BytesFixture {
  private static final byte[] KEY = utf8("key");

  private final BytesMap map = open();

  @ParameterizedTest
  @ValueSource(ints = {0, 9, SMALL - 3, SMALL, 2 * PIECE + 9})
  void showsEveryByteAtEveryAlignment(int length) {
    byte[] value = noise(1, length);
    ByteBuffer expected = ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN);
    long version = map.put(KEY, value);
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    long seen =
        map.read(
            KEY,
            view -> {
              assertThat(view.version()).isEqualTo(version);
              for (int i = 0; i + Long.BYTES <= length; i++) {
                assertThat(view.getLong(i)).isEqualTo(expected.getLong(i));
                assertThat(view.getInt(i + 4)).isEqualTo(expected.getInt(i + 4));
                assertThat(view.getByte(i + 7)).isEqualTo(value[i + 7]);
              }
              view.segments().forEach(part -> joined.writeBytes(part.toArray(JAVA_BYTE)));
              assertThat(view.segments()).allMatch(MemorySegment::isReadOnly);
              assertThat(view.segments().size() <= 1 || KEY.length + length > SMALL).isTrue();
              assertThatIllegalArgumentException().isThrownBy(() -> view.getLong(length - 7));
              assertThatIllegalArgumentException().isThrownBy(() -> view.getByte(-1));
              assertThatIllegalArgumentException().isThrownBy(() -> view.getInt(Integer.MAX_VALUE));
            });
    assertThat(seen).isEqualTo(version);
    assertSameBytes(joined.toByteArray(), value);
  }

  @Test
  void whatEscapesIsDeadEvenInsideALaterRead() {
    map.put(KEY, key(1));
    List<Runnable> uses = new ArrayList<>();
    assertThatThrownBy(
            () ->
                map.read(
                    KEY,
                    view -> {
                      MemorySegment segment = view.segments().getFirst();
                      ByteBuffer buffer = segment.asByteBuffer();
                      uses.addAll(List.of(view::length, view::segments, () -> view.getByte(0)));
                      uses.addAll(List.of(() -> segment.get(JAVA_BYTE, 0), buffer::get));
                      throw new ArithmeticException();
                    }))
        .isInstanceOf(ArithmeticException.class);
    Runnable check =
        () -> uses.forEach(use -> assertThatIllegalStateException().isThrownBy(use::run));
    assertThat(uses).hasSize(5);
    assertThat(map.read(KEY, _ -> check.run())).isPositive();
    map.close();
    check.run();
  }

  @Test
  void anotherThreadCannotUseAView() {
    map.put(KEY, key(1));
    long version =
        map.read(
            KEY,
            view ->
                assertThatThrownBy(CompletableFuture.supplyAsync(() -> view.getLong(0))::join)
                    .hasCauseInstanceOf(IllegalStateException.class));
    assertThat(version).isPositive();
  }

  @Test
  void theValueStaysWhateverTheReaderDoesToTheMap() {
    BytesMap.Handle handle = map.handle();
    handle.put(KEY, key(-1));
    List<Long> seen = new ArrayList<>();
    handle.read(
        KEY,
        view -> {
          for (long i = 0; i < 20_000; i++) {
            handle.put(KEY, key(i));
          }
          handle.idle();
          map.clear();
          seen.add(view.getLong(0));
          handle.close();
          map.close();
          seen.add(view.getLong(0));
        });
    assertThat(seen).containsExactly(-1L, -1L);
  }
}
