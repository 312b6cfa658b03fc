package io.dhash.stress.faults;

import static io.dhash.stress.faults.Drills.fill;
import static io.dhash.stress.faults.Drills.inParallel;
import static io.dhash.stress.faults.Drills.sized;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.dhash.Codec;
import io.dhash.LongHash;
import io.dhash.RecordMap;
import io.dhash.internal.memory.Region;
import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import io.dhash.stress.subject.Triple;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.agrona.MutableDirectBuffer;
import org.junit.jupiter.api.Tag;

@Tag("slow")
class CloseFaultsTest {
  /** These do nothing, never work, can answer from identity, or describe a closed map as closed. */
  private static final Set<String> NEED_NOT_THROW =
      Set.of("close", "add", "addAll", "equals", "hashCode", "toString");

  private static final List<Object> SAMPLE_ARGUMENTS =
      List.of(
          1L,
          new long[] {1},
          new Long[0],
          List.of(1L),
          Map.of(1L, 1L),
          LongHash.FAST,
          new byte[2],
          new byte[][] {{1}},
          new int[1],
          MemorySegment.ofArray(new byte[2]),
          new MemorySegment[0],
          new MutableDirectBuffer[0],
          Codec.longs(),
          new boolean[1],
          "value",
          Triple.class,
          aField());

  private static final int KEYS = 2000;

  /** Crash after close: Chronicle-Map 266. Reflection finds the methods, so none is forgotten. */
  @CommonFault
  @Forked
  void everyMethodThrowsAfterClose(Subject subject) {
    Specimen map = subject.open(Setup.DEFAULT);
    fill(map, 0, KEYS);
    List<Map.Entry<Class<?>, Object>> targets = new ArrayList<>();
    map.publicObjects().forEach(object -> targets.add(Map.entry(object.getClass(), object)));
    ConcurrentMap<Long, Long> view = map.asMap();
    targets.add(Map.entry(ConcurrentMap.class, view));
    for (Collection<?> part : List.of(view.keySet(), view.values(), view.entrySet())) {
      Iterator<?> iterator = part.iterator();
      assertThat(iterator.next()).isNotNull();
      targets.add(Map.entry(Collection.class, part));
      targets.add(Map.entry(Iterator.class, iterator));
    }
    Map.Entry<Long, Long> entry = view.entrySet().iterator().next();

    map.close();
    targets.forEach(target -> assertAllThrow(target.getKey(), target.getValue()));
    assertThatIllegalStateException().isThrownBy(() -> entry.setValue(1L));
  }

  private static void assertAllThrow(Class<?> type, Object target) {
    for (Method method : type.getMethods()) {
      if (Modifier.isStatic(method.getModifiers()) || method.getDeclaringClass() == Object.class) {
        continue;
      }
      Object[] arguments =
          Arrays.stream(method.getParameterTypes()).map(CloseFaultsTest::sample).toArray();
      Throwable thrown = catchThrowable(() -> method.invoke(target, arguments));
      if (!NEED_NOT_THROW.contains(method.getName())) {
        assertThat(thrown)
            .as("%s of %s", method, target.getClass())
            .cause()
            .isInstanceOf(IllegalStateException.class)
            .hasMessageContaining("closed");
      }
    }
  }

  private static RecordMap.Field aField() {
    try (RecordMap map = RecordMap.builder(Triple.LAYOUT).build()) {
      return map.field("value");
    }
  }

  private static Object sample(Class<?> type) {
    if (type == long.class || type == int.class || type == double.class) {
      return 1;
    }
    if (type == IntFunction.class) {
      return (IntFunction<Object[]>) Object[]::new;
    }
    return SAMPLE_ARGUMENTS.stream()
        .filter(type::isInstance)
        .findFirst()
        .orElseGet(
            () ->
                Proxy.newProxyInstance(
                    type.getClassLoader(),
                    new Class<?>[] {type},
                    (_, method, _) -> {
                      throw new AssertionError("a closed map called " + method);
                    }));
  }

  /** Crash during close: Chronicle-Map PR 348. Every fourth round is on the portable fallback. */
  @Fault
  @Forked
  void closeRacesWithEverything(Subject subject) {
    for (int round = 0; round < sized(120, 3000); round++) {
      System.setProperty(Region.PORTABLE_PROPERTY, String.valueOf(round % 4 == 3));
      Specimen map = subject.open(Setup.DEFAULT);
      fill(map, 0, KEYS);
      // In every other round no handle is online, so that the memory goes at the first chance.
      List<LongConsumer> users = users(map, round % 2 == 0 ? map.handle() : map);
      int closers = 2;
      long delayNanos = new SplittableRandom(round).nextLong(2_000_000);
      Phaser start = new Phaser(users.size() + closers);
      inParallel(
          users.size() + closers,
          id -> {
            start.arriveAndAwaitAdvance();
            if (id < closers) {
              LockSupport.parkNanos(delayNanos);
              map.close();
            } else {
              assertThatIllegalStateException()
                  .isThrownBy(
                      () -> LongStream.range(0, Long.MAX_VALUE).forEach(users.get(id - closers)))
                  .withMessageContaining("closed");
            }
          });
    }
  }

  /** Each takes the number of its step. Nobody closes the handle. */
  private static List<LongConsumer> users(Specimen map, Operations mapOrHandle) {
    long[] keys = LongStream.range(0, 100).toArray();
    return List.of(
        step -> assertThat(mapOrHandle.get(step % KEYS)).isEqualTo(step % KEYS),
        _ -> assertThat(map.getAll(keys, new long[keys.length])).isEqualTo(keys.length),
        step -> map.compute(KEYS + step % KEYS, (key, old) -> old == key ? MISSING : key),
        _ -> map.forEach((key, value) -> assertThat(value).isEqualTo(key)),
        step -> map.rebuild(step % 2 * 10 * KEYS, LongHash.FAST, 2),
        _ -> assertThat(map.stats().longestChain()).isLessThan(KEYS));
  }
}
