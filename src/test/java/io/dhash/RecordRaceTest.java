package io.dhash;

import static java.lang.foreign.MemoryLayout.sequenceLayout;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Actor;
import io.dhash.testing.Portable;
import java.lang.foreign.MemorySegment;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Real threads on a few keys. Threads with an even number use the map, and the rest a handle. */
@ParameterizedClass
@CsvSource({"6, false", "6, true", "128, false"})
class RecordRaceTest extends RecordFixture {
  private static final int THREADS = 4;
  private static final int KEYS = 3;
  private static final int ROUNDS = 30_000;

  /** A record is an array of so many longs. */
  @Parameter(0)
  int words;

  @Parameter(1)
  boolean portable;

  private RecordMap map;

  @BeforeEach
  void openMap() {
    RecordMap.Builder builder = RecordMap.builder(sequenceLayout(words, JAVA_LONG));
    map = Portable.forcedIf(portable, () -> open(builder));
  }

  @Test
  void noUpdateIsLost() {
    map.put(1, MemorySegment.ofArray(new long[words]));
    RecordMap.Field second = map.field("[1]");
    long last = (words - 1L) * Long.BYTES;
    race(
        (records, _) -> {
          records.addLong(1, second, 1, 0);
          records.update(
              1,
              copy -> {
                copy.set(JAVA_LONG, 0, copy.get(JAVA_LONG, 0) + 1);
                copy.set(JAVA_LONG, last, copy.get(JAVA_LONG, last) - 1);
              });
        });
    long[] expected = new long[words];
    expected[0] = THREADS * ROUNDS;
    expected[1] = THREADS * ROUNDS;
    expected[words - 1] = -THREADS * ROUNDS;
    assertHas(map, 1, MemorySegment.ofArray(expected));
  }

  /** Each state that is written has the same number in every word, and that names its key. */
  @Test
  void everyReadIsOneWholeStateOfItsKey() {
    LongAdder added = new LongAdder();
    race(
        (records, random) -> {
          long key = random.nextLong(KEYS);
          MemorySegment record = MemorySegment.ofArray(new long[words]);
          setAll(record, random.nextLong(1L << 40) * KEYS + key);
          switch (random.nextInt(16)) {
            case 0, 1 -> added.add(records.remove(key) ? -1 : 0);
            case 2, 3, 4 -> added.add(records.put(key, record) ? 1 : 0);
            case 5 -> added.add(records.putIfAbsent(key, record) ? 1 : 0);
            case 6, 7 -> records.replace(key, record);
            case 8, 9 -> records.update(key, copy -> setAll(copy, whole(key, copy) + KEYS));
            case 10 -> {
              records.getAll(new long[] {key}, record, new boolean[1]);
              whole(key, record);
            }
            case 11 -> {
              if (random.nextInt(100) == 0) {
                map.forEach(this::whole);
              }
            }
            default -> {
              records.get(key, record);
              whole(key, record);
            }
          }
        });
    assertThat(map.size()).isEqualTo(added.sum()).isEqualTo(contents(map).size());
  }

  /** Repeats a step on each thread. The first thread also rebuilds the map now and then. */
  @SuppressWarnings("EnumOrdinal")
  private void race(BiConsumer<RecordOperations, SplittableRandom> step) {
    Actor.inParallel(
        THREADS,
        id -> {
          RecordOperations records = Via.values()[id % 2].of(map);
          SplittableRandom random = new SplittableRandom(id);
          for (int round = 0; round < ROUNDS; round++) {
            step.accept(records, random);
            if (id == 0 && round % (ROUNDS / 10) == 0) {
              map.rebuild();
            }
          }
        });
  }

  private void setAll(MemorySegment record, long number) {
    for (int i = 0; i < words; i++) {
      record.setAtIndex(JAVA_LONG, i, number);
    }
  }

  /** Returns the number in every word of a record, or fails. */
  private long whole(long key, MemorySegment record) {
    long number = record.get(JAVA_LONG, 0);
    for (int i = 0; i < words; i++) {
      if (record.getAtIndex(JAVA_LONG, i) != number || number % KEYS != key) {
        throw new AssertionError("key " + key + " has " + hex(record));
      }
    }
    return number;
  }
}
