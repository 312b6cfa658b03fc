package io.dhash.stress.interleavings;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.Backstage;
import io.dhash.LongHash;
import io.dhash.LongMap;
import io.dhash.LongMapReader;
import io.dhash.Maintenance;
import io.dhash.MapBuilder;
import io.dhash.RecordMap;
import io.dhash.RecordMapReader;
import io.dhash.internal.engine.Tuning;
import io.dhash.stress.Selection;
import io.dhash.stress.seam.Seam;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * G2 and G7 for readers outside the map. Before each native access of the owner, the C readers of
 * stepper.c take a few loads each, and a Java reader does a whole lookup, as it would if the owner
 * died there. The owner rebuilds back to back, and writes in the middle of its own moves and
 * writes.
 */
@EnabledOnOs(OS.LINUX)
@SuppressWarnings("restricted")
@Tag("slow")
class OutsideReadersTest {
  private static final Path NATIVE_LAYOUT = Path.of("../native-layout");
  private static final int KEYS = 12;
  private static final int REBUILDS = Selection.isFull() ? 10_000 : 400;

  private final SplittableRandom random = new SplittableRandom(Selection.seed());
  private final Set<String> wrong = new TreeSet<>();
  private Thread owner;
  private int writesUnderWay;
  @TempDir Path folder;

  /** A map in a file and its Java reader, with longs as values. */
  private interface Subject {
    long nativeAddress();

    void put(long key, long value);

    boolean remove(long key);

    void rebuild(long expectedSize, LongHash hash);

    /** Returns what the Java reader finds, which is 0 for a torn record. */
    long read(long key);
  }

  @Test
  void noReaderMissesAKeyAtAnyStepOfTheOwner() throws Exception {
    try (LongMap map = inFile(LongMap.builder()).build();
        LongMapReader reader = LongMapReader.attach(file())) {
      drive(new Longs(map, reader));
    }
  }

  @Test
  void noReaderGetsATornRecordAtAnyStepOfTheOwner() throws Exception {
    MemoryLayout layout = MemoryLayout.sequenceLayout(3, JAVA_LONG);
    try (RecordMap map = inFile(RecordMap.builder(layout)).build();
        RecordMapReader reader = RecordMapReader.attach(file(), layout)) {
      drive(new Records(map, reader));
    }
  }

  private <B extends MapBuilder<B>> B inFile(B builder) {
    Backstage.tune(builder, new Tuning(2, 2, false));
    return builder.maxBytes(64 << 20).maintenance(new Maintenance()).sharedFile(file());
  }

  private Path file() {
    return folder.resolve("map");
  }

  private void drive(Subject map) throws IOException, InterruptedException {
    owner = Thread.currentThread();
    SymbolLookup library = steppers();
    MethodHandle run = link(library, "steppers_run");
    for (long key = 2; key < KEYS; key += 2) {
      map.put(key, key << 8);
    }
    assertThat(call(link(library, "steppers_start"), map.nativeAddress())).isZero();
    try (var _ = Seam.attach((_, _, _) -> step(map, run))) {
      for (int round = 0; round < REBUILDS && wrong.isEmpty(); round++) {
        map.rebuild(random.nextInt(4), round % 4 == 0 ? LongHash.JENKINS : LongHash.FAST);
        write(map);
      }
    }
    assertThat(wrong).isEmpty();
    assertThat(call(link(library, "steppers_stop"), 0)).isGreaterThan(1000L * REBUILDS);
  }

  private void step(Subject map, MethodHandle run) {
    if (!Thread.currentThread().equals(owner)) {
      return;
    }
    long failure = call(run, 0);
    if (failure != 0) {
      wrong.add("C, key %d, result %d".formatted(failure / 1000 - 1, failure % 1000));
    }
    long key = 2 * random.nextLong(1, KEYS / 2);
    if (map.read(key) >> 8 != key) {
      wrong.add("Java, key " + key);
    }
    // A write in the middle of another one can replace a record that is in a backup.
    if (writesUnderWay < 2 && random.nextInt(32) == 0) {
      write(map);
    }
  }

  /** Even keys stay, and odd ones come and go, as stepper.c expects. */
  private void write(Subject map) {
    writesUnderWay++;
    long key = random.nextLong(1, KEYS);
    if (key % 2 == 0 || !map.remove(key)) {
      map.put(key, (key << 8) + random.nextInt(256));
    }
    writesUnderWay--;
  }

  private record Longs(LongMap map, LongMapReader reader) implements Subject {
    @Override
    public long nativeAddress() {
      return map.nativeAddress();
    }

    @Override
    public void put(long key, long value) {
      map.put(key, value);
    }

    @Override
    public boolean remove(long key) {
      return map.remove(key) != map.missingValue();
    }

    @Override
    public void rebuild(long expectedSize, LongHash hash) {
      map.rebuild(expectedSize, hash, 1);
    }

    @Override
    public long read(long key) {
      return reader.get(key);
    }
  }

  /** Each of a record's three words holds the value. */
  private record Records(RecordMap map, RecordMapReader reader) implements Subject {
    @Override
    public long nativeAddress() {
      return map.nativeAddress();
    }

    @Override
    public void put(long key, long value) {
      map.put(key, MemorySegment.ofArray(new long[] {value, value, value}));
    }

    @Override
    public boolean remove(long key) {
      return map.remove(key);
    }

    @Override
    public void rebuild(long expectedSize, LongHash hash) {
      map.rebuild(expectedSize, hash, 1);
    }

    @Override
    public long read(long key) {
      long[] words = new long[3];
      boolean present = reader.get(key, MemorySegment.ofArray(words));
      return present && words[0] == words[1] && words[0] == words[2] ? words[0] : 0;
    }
  }

  private static SymbolLookup steppers() throws IOException, InterruptedException {
    assumeTrue(new ProcessBuilder("sh", "-c", "command -v cc").start().waitFor() == 0, "no cc");
    String target = "target/libstepper.so";
    Process make =
        new ProcessBuilder("make", "-s", "-C", NATIVE_LAYOUT.toString(), target)
            .redirectErrorStream(true)
            .start();
    String output = make.inputReader().readAllAsString();
    assertThat(make.waitFor()).as(output).isZero();
    return SymbolLookup.libraryLookup(NATIVE_LAYOUT.resolve(target), Arena.global());
  }

  private static MethodHandle link(SymbolLookup library, String name) {
    FunctionDescriptor words = FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG);
    return Linker.nativeLinker().downcallHandle(library.findOrThrow(name), words);
  }

  /** Only {@code steppers_start} looks at its arguments. */
  private static long call(MethodHandle function, long address) {
    try {
      return (long) function.invokeExact(address, (long) KEYS, Selection.seed());
    } catch (Throwable e) {
      throw new LinkageError("a downcall failed", e);
    }
  }
}
