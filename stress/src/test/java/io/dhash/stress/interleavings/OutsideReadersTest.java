package io.dhash.stress.interleavings;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.Backstage;
import io.dhash.LongHash;
import io.dhash.LongMap;
import io.dhash.LongMapReader;
import io.dhash.Maintenance;
import io.dhash.internal.engine.Tuning;
import io.dhash.stress.Selection;
import io.dhash.stress.seam.Seam;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * G2 and G7 for readers outside the map. Before each native access of the owner, the C readers of
 * stepper.c take a few loads each, and a Java reader does a whole lookup, as it would if the owner
 * died there. The owner rebuilds back to back, and writes in the middle of its own moves.
 */
@EnabledOnOs(OS.LINUX)
@SuppressWarnings("restricted")
class OutsideReadersTest {
  private static final Path NATIVE_LAYOUT = Path.of("../native-layout");
  private static final int KEYS = 12;
  private static final int REBUILDS = Selection.isFull() ? 10_000 : 400;

  private final SplittableRandom random = new SplittableRandom(Selection.seed());
  private final Set<String> wrong = new TreeSet<>();
  private Thread owner;
  private boolean writing;
  @TempDir Path folder;

  @Test
  void noReaderMissesAKeyAtAnyStepOfTheOwner() throws Exception {
    owner = Thread.currentThread();
    SymbolLookup library = steppers();
    MethodHandle run = link(library, "steppers_run");
    Path file = folder.resolve("map");
    LongMap.Builder builder = LongMap.builder().maxBytes(64 << 20).maintenance(new Maintenance());
    Backstage.tune(builder, new Tuning(2, 2, false));
    try (LongMap map = builder.sharedFile(file).build();
        LongMapReader reader = LongMapReader.attach(file)) {
      for (long key = 2; key < KEYS; key += 2) {
        map.put(key, key << 8);
      }
      assertThat(call(link(library, "steppers_start"), map.nativeAddress())).isZero();
      try (var _ = Seam.attach((_, _, _) -> step(map, reader, run))) {
        for (int round = 0; round < REBUILDS && wrong.isEmpty(); round++) {
          map.rebuild(random.nextInt(4), round % 4 == 0 ? LongHash.JENKINS : LongHash.FAST, 1);
          write(map);
        }
      }
      assertThat(wrong).isEmpty();
      assertThat(call(link(library, "steppers_stop"), 0)).isGreaterThan(1000L * REBUILDS);
    }
  }

  private void step(LongMap map, LongMapReader reader, MethodHandle run) {
    if (!Thread.currentThread().equals(owner)) {
      return;
    }
    long failure = call(run, 0);
    if (failure != 0) {
      wrong.add("C, key %d, result %d".formatted(failure / 1000 - 1, failure % 1000));
    }
    long key = 2 * random.nextLong(1, KEYS / 2);
    if (reader.get(key) >> 8 != key) {
      wrong.add("Java, key " + key);
    }
    if (!writing && random.nextInt(32) == 0) {
      write(map);
    }
  }

  /** Even keys stay, and odd ones come and go, as stepper.c expects. */
  private void write(LongMap map) {
    writing = true;
    long key = random.nextLong(1, KEYS);
    if (key % 2 == 0 || map.remove(key) == map.missingValue()) {
      map.put(key, (key << 8) + random.nextInt(256));
    }
    writing = false;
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
