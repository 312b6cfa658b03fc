package io.dhash.compat;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.dhash.BytesMap;
import io.dhash.BytesMapReader;
import io.dhash.Engine;
import io.dhash.LongHash;
import io.dhash.LongMap;
import io.dhash.LongMapReader;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One side of an exchange of maps between two versions of the library. It is compiled against the
 * released jar, so it may use only what the oldest release has. {@code client.c} has the same keys.
 */
final class Peer {
  /** Enough for a snapshot of longs to have two blocks. */
  private static final int KEYS = 20_000;

  /** So many indexes after the keys are looked up, and must be absent. */
  private static final int ABSENT_KEYS = 500;

  /** Not the default, so that a reader has to find it in the map. */
  private static final long MISSING = -7;

  private static final long BUDGET = 64 << 20;

  private Peer() {}

  /** Takes a role and a folder. A role with a reader then takes the reader's library or command. */
  static void main(String[] arguments) throws Exception {
    Path longs = Path.of(arguments[1], "longs");
    Path bytes = Path.of(arguments[1], "bytes");
    List<String> reader = List.of(arguments).subList(2, arguments.length);
    switch (arguments[0]) {
      case "save" -> save(longs, bytes);
      case "load" -> load(longs, bytes);
      case "read" -> read(longs, bytes);
      case "refuse-records" -> refuseRecords(arguments[1]);
      case "own-by-file" -> own(longs, bytes, (_, _) -> run(reader));
      case "own-by-address" ->
          own(
              longs,
              bytes,
              (first, second) ->
                  call(Path.of(reader.getFirst()), first.nativeAddress(), second.nativeAddress()));
      default -> throw new IllegalArgumentException("there is no role " + arguments[0]);
    }
  }

  private static void save(Path longsFile, Path bytesFile) throws IOException {
    try (LongMap longs = LongMap.builder().build();
        BytesMap bytes = BytesMap.builder().build()) {
      fill(longs, bytes);
      longs.save(longsFile);
      bytes.save(bytesFile);
    }
  }

  private static void load(Path longsFile, Path bytesFile) throws IOException {
    try (BytesMap bytes = BytesMap.builder().load(bytesFile)) {
      for (Engine engine : Engine.values()) {
        try (LongMap longs =
            LongMap.builder().engine(engine).missingValue(MISSING).load(longsFile)) {
          verify(longs::get, bytes::get);
          require(longs.size() == KEYS && bytes.size() == KEYS, "a snapshot has other keys too");
        }
      }
    }
  }

  private static void read(Path longsFile, Path bytesFile) throws IOException {
    try (LongMapReader longs = LongMapReader.attach(longsFile);
        BytesMapReader bytes = BytesMapReader.attach(bytesFile)) {
      verify(longs::get, bytes::get);
      require(longs.isOwnerAlive() && bytes.isOwnerAlive(), "the owner looks dead");
    }
  }

  /** A release that has no map of records must say why it cannot read the files of one. */
  private static void refuseRecords(String folder) {
    Path live = Path.of(folder, "records");
    Path snapshot = Path.of(folder, "records.snapshot");
    requireRefusal(() -> LongMapReader.attach(live), "its layout is version 2");
    requireRefusal(() -> BytesMapReader.attach(live), "its layout is version 2");
    requireRefusal(() -> LongMap.builder().load(snapshot), "a snapshot of another kind of map");
    requireRefusal(() -> BytesMap.builder().load(snapshot), "a snapshot of another kind of map");
  }

  private static void requireRefusal(Callable<?> open, String reason) {
    Object outcome;
    try {
      outcome = open.call();
    } catch (Exception failure) {
      outcome = failure;
    }
    require(
        outcome instanceof IOException && outcome.toString().contains(reason),
        "expected a refusal that says \"" + reason + "\", but got " + outcome);
  }

  /** Reads two maps, and returns 0 if all its answers were right. */
  private interface Reader {
    int read(LongMap longs, BytesMap bytes) throws Exception;
  }

  /** Runs the reader under each built-in hash, while the maps are rebuilt over and over. */
  private static void own(Path longsFile, Path bytesFile, Reader reader) throws Exception {
    LongMap.Builder builder = LongMap.builder().missingValue(MISSING).maxBytes(BUDGET);
    try (LongMap longs = builder.sharedFile(longsFile).build();
        BytesMap bytes = BytesMap.builder().maxBytes(BUDGET).sharedFile(bytesFile).build()) {
      fill(longs, bytes);
      for (LongHash hash : List.of(LongHash.FAST, LongHash.JENKINS, LongHash.SIPHASH)) {
        longs.rebuild(KEYS, hash, 1);
        bytes.rebuild(KEYS, hash, 1);
        AtomicBoolean over = new AtomicBoolean();
        Runnable rebuild =
            () -> {
              while (!over.get()) {
                longs.rebuild();
                bytes.rebuild();
              }
            };
        var rebuilds = CompletableFuture.runAsync(rebuild, Thread.ofPlatform().daemon()::start);
        try {
          require(reader.read(longs, bytes) == 0, "the reader failed under " + hash);
        } finally {
          over.set(true);
          rebuilds.join();
        }
      }
      verify(longs::get, bytes::get);
    }
  }

  static int run(List<String> command) throws IOException, InterruptedException {
    return new ProcessBuilder(command).inheritIO().start().waitFor();
  }

  /** Passes the addresses of some maps to a C library, and returns its result. */
  @SuppressWarnings("restricted")
  static int call(Path library, Long... addresses) {
    MemoryLayout[] words =
        Collections.nCopies(addresses.length, JAVA_LONG).toArray(MemoryLayout[]::new);
    SymbolLookup client = SymbolLookup.libraryLookup(library, Arena.global());
    MethodHandle byAddress =
        Linker.nativeLinker()
            .downcallHandle(
                client.findOrThrow("check_by_address"), FunctionDescriptor.of(JAVA_INT, words));
    try {
      return (int) byAddress.invokeWithArguments(List.of(addresses));
    } catch (Throwable e) {
      throw new IllegalStateException("the C client could not be called", e);
    }
  }

  private static void fill(LongMap longs, BytesMap bytes) {
    for (int index = 0; index < KEYS; index++) {
      longs.put(longKey(index), index);
      bytes.put(bytesKey(index), bytesValue(index));
    }
  }

  private static void verify(LongUnaryOperator longs, Function<byte[], byte @Nullable []> bytes) {
    for (int index = 0; index < KEYS + ABSENT_KEYS; index++) {
      boolean present = index < KEYS;
      require(
          longs.applyAsLong(longKey(index)) == (present ? index : MISSING), "wrong long " + index);
      require(
          Arrays.equals(bytes.apply(bytesKey(index)), present ? bytesValue(index) : null),
          "wrong bytes " + index);
    }
  }

  /** An odd factor spreads the keys over all 64 bits. */
  private static long longKey(int index) {
    return index * 0x9E3779B97F4A7C15L;
  }

  /** The index, padded with spaces to lengths up to 80, since a hash treats each one apart. */
  private static byte[] bytesKey(int index) {
    return ("%" + (1 + index % 80) + "s").formatted(index).getBytes(US_ASCII);
  }

  /** Values run from empty ones to some that take a block of their own. */
  private static byte[] bytesValue(int index) {
    byte[] value = new byte[index % 1000 == 1 ? 40_000 : index % 200];
    for (int i = 0; i < value.length; i++) {
      value[i] = (byte) (index + i);
    }
    return value;
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }
}
