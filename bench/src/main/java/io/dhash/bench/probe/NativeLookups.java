package io.dhash.bench.probe;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.dhash.BytesMap;
import io.dhash.LongMap;
import io.dhash.bench.bytes.Blobs;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.workload.Keys;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.function.LongUnaryOperator;

/**
 * Times random hits by dhash.h and by a Java handle on one table. The loops of lookups.c and of
 * this class are alike, and take turns on one thread, so a slow moment falls on both.
 */
@SuppressWarnings("restricted")
final class NativeLookups {
  private static final int LOOKUPS_PER_CALL = 4096;
  private static final int CALLS_PER_TURN = 32;
  private static final int TURNS = 101;

  /** Turns that compile the Java loop, and fill the page tables of C's own mapping of a file. */
  private static final int WARM_UP_TURNS = 30;

  private static final Path LIBRARY = Path.of("native-layout/target/liblookups.so");

  private final MethodHandle attach;
  private final MethodHandle lookUp;
  private final int entries;

  private NativeLookups(String function, int entries) {
    build();
    SymbolLookup library = SymbolLookup.libraryLookup(LIBRARY, Arena.global());
    FunctionDescriptor words = FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG);
    this.attach = Linker.nativeLinker().downcallHandle(library.findOrThrow("attach"), words);
    this.lookUp = Linker.nativeLinker().downcallHandle(library.findOrThrow(function), words);
    this.entries = entries;
  }

  static Map<Metric, Double> ofLongs(int entries) {
    try (DhashStore store = DhashStore.throughHandles(LongMap.builder())) {
      return ofLongs(store, entries, store.map().nativeAddress(), 0);
    }
  }

  static Map<Metric, Double> ofLongsInFile(int entries) {
    Path file = Path.of("/dev/shm/dhash-bench-" + ProcessHandle.current().pid());
    try (DhashStore store = DhashStore.throughHandles(LongMap.builder().sharedFile(file));
        Arena arena = Arena.ofConfined()) {
      return ofLongs(store, entries, 0, arena.allocateFrom(file.toString()).address());
    }
  }

  private static Map<Metric, Double> ofLongs(
      DhashStore store, int entries, long address, long path) {
    NativeLookups lookups = new NativeLookups("look_up_longs", entries);
    Keys.fill(store, entries, Keys::mixed);
    try (LongMap.Handle handle = store.map().handle()) {
      return lookups.race(address, path, random -> hits(handle, entries, random));
    }
  }

  static Map<Metric, Double> ofBytes(int entries) {
    NativeLookups lookups = new NativeLookups("look_up_bytes", entries);
    try (BytesMap map = BytesMap.builder().build();
        BytesMap.Handle handle = map.handle()) {
      long address = map.nativeAddress();
      Blobs.fill(map, entries);
      Blobs blobs = new Blobs();
      return lookups.race(address, 0, random -> hits(handle, blobs, entries, random));
    }
  }

  private static long hits(LongMap.Handle handle, int entries, long random) {
    for (int i = 0; i < LOOKUPS_PER_CALL; i++) {
      random = Keys.next(random);
      long index = Keys.below(random, entries);
      Keys.check(handle.get(Keys.mixed(index)), Keys.value(index));
    }
    return random;
  }

  private static long hits(BytesMap.Handle handle, Blobs blobs, int entries, long random) {
    for (int i = 0; i < LOOKUPS_PER_CALL; i++) {
      random = Keys.next(random);
      blobs.read(handle, Keys.below(random, entries));
    }
    return random;
  }

  /** Each loop takes the state of a generator, and returns its next. */
  private Map<Metric, Double> race(long address, long path, LongUnaryOperator inJava) {
    Keys.check(call(attach, address, path, 0), 0);
    LongUnaryOperator inC = random -> call(lookUp, entries, LOOKUPS_PER_CALL, random);
    double[] c = new double[TURNS];
    double[] java = new double[TURNS];
    for (int turn = -WARM_UP_TURNS; turn < TURNS; turn++) {
      c[Math.max(0, turn)] = nanosPerLookup(inC, Keys.mixed(2L * turn));
      java[Math.max(0, turn)] = nanosPerLookup(inJava, Keys.mixed(2L * turn + 1));
    }
    Arrays.sort(c);
    Arrays.sort(java);
    return Map.of(Metric.C_LOOKUP, c[TURNS / 2], Metric.HANDLE_LOOKUP, java[TURNS / 2]);
  }

  private static double nanosPerLookup(LongUnaryOperator loop, long random) {
    long start = System.nanoTime();
    for (int i = 0; i < CALLS_PER_TURN; i++) {
      random = loop.applyAsLong(random);
    }
    return (double) (System.nanoTime() - start) / (CALLS_PER_TURN * LOOKUPS_PER_CALL);
  }

  private static long call(MethodHandle function, long a, long b, long c) {
    try {
      return (long) function.invokeExact(a, b, c);
    } catch (Throwable e) {
      throw new LinkageError("a downcall failed", e);
    }
  }

  private static void build() {
    try {
      ProcessBuilder make =
          new ProcessBuilder("make", "-s", "-C", "native-layout", "target/liblookups.so");
      if (make.inheritIO().start().onExit().join().exitValue() != 0) {
        throw new IllegalStateException("the rows of the C reader need a C compiler");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
