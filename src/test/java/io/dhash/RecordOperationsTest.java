package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.fail;

import io.dhash.testing.Actor;
import io.dhash.testing.Portable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The contract of each operation on whole records, and what all operations refuse. */
@ParameterizedClass
@CsvSource({"MAP, false", "HANDLE, false", "MAP, true", "HANDLE, true"})
class RecordOperationsTest extends RecordFixture {
  @Parameter(0)
  Via via;

  @Parameter(1)
  boolean portable;

  private RecordMap map;
  private RecordOperations orders;

  @BeforeEach
  void openOrders() {
    map = Portable.forcedIf(portable, () -> open(ORDER));
    orders = via.of(map);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1, -1, -2, Long.MIN_VALUE, Long.MIN_VALUE + 1, Long.MAX_VALUE})
  void eachWriteSaysWhatItFound(long key) {
    assertThat(orders.containsKey(key)).isFalse();
    assertThat(orders.replace(key, order(1, 1))).isFalse();
    assertThat(orders.update(key, _ -> fail("the key is absent"))).isFalse();
    assertThat(orders.remove(key)).isFalse();
    assertThat(map.isEmpty()).isTrue();

    assertThat(orders.putIfAbsent(key, order(0, 0))).isTrue();
    assertThat(orders.putIfAbsent(key, order(2, 2))).isFalse();
    assertHas(orders, key, order(0, 0));
    assertThat(orders.put(key, order(3, -1))).isFalse();
    assertHas(orders, key, order(3, -1));
    assertThat(orders.replace(key, order(Long.MIN_VALUE, 4))).isTrue();
    assertHas(orders, key, order(Long.MIN_VALUE, 4));
    assertThat(orders.update(key, copy -> copy.set(JAVA_LONG, 0, 5))).isTrue();
    assertThat(contents(map)).isEqualTo(Map.of(key, hex(order(5, 4))));
    assertThat(orders.containsKey(key)).isTrue();
    assertThat(map.isEmpty()).isFalse();

    assertThat(orders.remove(key)).isTrue();
    assertThat(orders.containsKey(key)).isFalse();
    assertThat(orders.put(key, order(6, 6))).isTrue();
    assertThat(map.size()).isOne();
  }

  @Test
  void anAbsentKeyLeavesTheTargetAlone() {
    orders.put(1, order(1, 1));
    orders.remove(1);
    MemorySegment target = order(7, 8);
    assertThat(orders.get(1, target)).isFalse();
    assertThat(orders.get(2, target)).isFalse();
    assertThat(hex(target)).isEqualTo(hex(order(7, 8)));
  }

  /** A record of up to 64 bytes is read in another way than a longer one. */
  @ParameterizedTest
  @ValueSource(ints = {3, 13, 24, 100})
  void aSegmentMayBeOfAnyKindAndLongerThanARecord(int size) {
    RecordOperations records = via.of(Portable.forcedIf(portable, () -> open(bytes(size))));
    try (Arena confined = Arena.ofConfined();
        Arena shared = Arena.ofShared()) {
      List<MemorySegment> kinds =
          List.of(
              MemorySegment.ofArray(new byte[128]),
              MemorySegment.ofArray(new int[32]),
              MemorySegment.ofArray(new long[16]),
              MemorySegment.ofBuffer(ByteBuffer.allocateDirect(128)),
              confined.allocate(128, 8),
              shared.allocate(128, 8));
      long seed = 0;
      for (MemorySegment whole : kinds) {
        for (int start : new int[] {0, 1, 7}) {
          MemorySegment record = noise(seed++, size);
          records.put(1, whole.asSlice(start).copyFrom(record).asReadOnly());
          assertHas(records, 1, record);

          MemorySegment expected = noise(seed++, 128);
          whole.copyFrom(expected);
          expected.asSlice(start).copyFrom(record);
          assertThat(records.get(1, whole.asSlice(start))).isTrue();
          assertThat(hex(whole)).isEqualTo(hex(expected));
        }
      }
    }
  }

  /** The library looks up 64 keys at a time. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 64, 65, 200})
  void getAllFillsThePlacesOfPresentKeysAndNoOthers(int count) {
    fill(map, 0, 50);
    long[] keys = LongStream.range(0, count).map(i -> i * 7 % 90).toArray();
    MemorySegment targets = noise(-1, (count + 1) * 24L);
    MemorySegment expected = noise(-1, targets.byteSize());
    boolean[] found = new boolean[count + 1];
    Arrays.fill(found, true);

    int present = orders.getAll(keys, targets, found);

    assertThat(present).isEqualTo(LongStream.of(keys).filter(key -> key < 50).count());
    for (int i = 0; i < count; i++) {
      assertThat(found[i]).isEqualTo(keys[i] < 50);
      if (found[i]) {
        expected.asSlice(i * 24L).copyFrom(noise(keys[i], 24));
      }
    }
    assertThat(found[count]).isTrue();
    assertThat(hex(targets)).isEqualTo(hex(expected));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void aBadArgumentIsNamedWhetherOrNotTheKeyIsPresent(long key) {
    orders.put(1, order(1, 1));
    MemorySegment target = noise(9, 47);
    MemorySegment tooShort = target.asSlice(0, 23);
    long[] keys = {key, key};
    boolean[] found = new boolean[2];

    assertRefused(() -> orders.get(key, tooShort), "target", "at least 24 bytes, but has 23");
    assertRefused(() -> orders.get(key, target.asReadOnly()), "target must not be read-only");
    assertRefused(() -> orders.get(key, null), "target must not be null");
    assertRefused(() -> orders.put(key, tooShort), "record", "at least 24 bytes, but has 23");
    assertRefused(() -> orders.put(key, MemorySegment.NULL), "but has 0");
    assertRefused(() -> orders.put(key, null), "record must not be null");
    assertRefused(() -> orders.putIfAbsent(key, tooShort), "at least 24 bytes");
    assertRefused(() -> orders.replace(key, tooShort), "at least 24 bytes");
    assertRefused(() -> orders.update(key, null), "change must not be null");
    assertRefused(() -> orders.getAll(keys, target, found), "targets", "48 bytes, but has 47");
    assertRefused(() -> orders.getAll(keys, noise(9, 48).asReadOnly(), found), "read-only");
    assertRefused(() -> orders.getAll(new long[] {key}, target, new boolean[0]), "found.length");
    assertRefused(() -> orders.getAll(null, target, found), "keys must not be null");
    assertRefused(() -> orders.getAll(keys, null, found), "targets must not be null");
    assertRefused(() -> orders.getAll(new long[] {key}, target, null), "found must not be null");
    assertRefused(() -> map.forEach(null), "action must not be null");

    assertThat(hex(target)).isEqualTo(hex(noise(9, 47)));
    assertThat(found).containsOnly(false);
    assertThat(contents(map)).isEqualTo(Map.of(1L, hex(order(1, 1))));
  }

  @Test
  void aSegmentThatThisThreadCannotAccessChangesNothing() {
    orders.put(1, order(1, 1));
    MemorySegment closed;
    try (Arena arena = Arena.ofConfined()) {
      closed = arena.allocate(ORDER);
    }
    assertEachUseThrows(closed, IllegalStateException.class);

    AtomicReference<MemorySegment> foreign = new AtomicReference<>();
    try (Actor owner = new Actor("owner")) {
      owner.run(() -> foreign.set(Arena.ofConfined().allocate(ORDER)));
      assertEachUseThrows(foreign.get(), WrongThreadException.class);
      owner.run(() -> assertThat(hex(foreign.get())).isEqualTo(hex(order(0, 0))));
    }

    assertThat(contents(map)).isEqualTo(Map.of(1L, hex(order(1, 1))));
    map.rebuild();
    eventually(() -> assertThat(map.stats().pendingBytes()).as("no call is left open").isZero());
  }

  private void assertEachUseThrows(MemorySegment segment, Class<? extends Exception> type) {
    List<ThrowingCallable> uses =
        List.of(
            () -> orders.get(1, segment),
            () -> orders.getAll(new long[] {1}, segment, new boolean[1]),
            () -> orders.put(1, segment),
            () -> orders.replace(1, segment),
            () -> orders.putIfAbsent(2, segment));
    assertThat(uses).allSatisfy(use -> assertThatExceptionOfType(type).isThrownBy(use));
  }

  @Test
  void aClosedMapRefusesEveryCall() {
    orders.put(1, order(1, 1));
    List<ThrowingCallable> calls = new ArrayList<>(everyOperation(orders));
    RecordMap.Cursor cursor = map.cursor();
    assertThat(cursor.next()).isTrue();
    calls.addAll(List.of(cursor::next, cursor::key, cursor::record));
    calls.addAll(List.of(map::size, map::isEmpty, map::layout, map::handle, map::cursor));
    calls.addAll(List.of(map::clear, map::rebuild, map::stats, () -> map.field("price")));
    calls.add(() -> map.rebuild(1, LongHash.FAST, 1));
    calls.add(() -> map.forEach((_, _) -> {}));
    calls.add(() -> map.asMap(Record.class));
    calls.add(() -> map.save(Path.of("never-written")));
    calls.add(() -> orders.get(1, null));

    map.close();
    map.close();

    assertEachIsIllegal(calls, "closed");
  }

  @Test
  void aHandleServesOneThreadUntilItIsClosed() {
    RecordMap.Handle handle = map.handle();
    List<ThrowingCallable> calls = everyOperation(handle);
    handle.put(1, order(1, 1));
    Actor.inParallel(1, _ -> assertEachIsIllegal(calls, "serves one thread"));
    handle.idle();
    assertHas(handle, 1, order(1, 1));

    handle.close();
    handle.close();

    assertEachIsIllegal(calls, "the handle is closed");
    assertHas(orders, 1, order(1, 1));
  }

  private List<ThrowingCallable> everyOperation(RecordOperations records) {
    RecordMap.Field price = map.field("price");
    RecordMap.Field fee = map.field("fee");
    return List.of(
        () -> records.get(1, order(0, 0)),
        () -> records.containsKey(1),
        () -> records.getAll(new long[0], order(0, 0), new boolean[0]),
        () -> records.put(1, order(2, 2)),
        () -> records.putIfAbsent(1, order(2, 2)),
        () -> records.replace(1, order(2, 2)),
        () -> records.remove(1),
        () -> records.update(1, _ -> fail("the function ran")),
        () -> records.getLong(1, price, 0),
        () -> records.setLong(1, price, 2),
        () -> records.addLong(1, price, 2, 0),
        () -> records.getDouble(1, fee, 0),
        () -> records.setDouble(1, fee, 2),
        () -> records.addDouble(1, fee, 2, 0));
  }

  private static void assertEachIsIllegal(List<ThrowingCallable> calls, String cause) {
    assertThat(calls)
        .allSatisfy(
            call ->
                assertThatIllegalStateException().isThrownBy(call).withMessageContaining(cause));
  }
}
