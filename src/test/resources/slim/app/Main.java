package app;

import io.dhash.BytesMap;
import io.dhash.BytesMapReader;
import io.dhash.Codec;
import io.dhash.Engine;
import io.dhash.LongMap;
import io.dhash.LongMapReader;
import io.dhash.Maintenance;
import io.dhash.ValueView;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** Uses every kind of map, and causes every kind of event. For SlimRuntimeTest. */
public final class Main {
  /** Enough for every table to grow several times. */
  private static final int KEYS = 20_000;

  public static void main(String[] arguments) throws Exception {
    Path folder = Path.of(arguments[0]);
    for (Engine engine : Engine.values()) {
      growAndRestore(engine, folder.resolve("longs"));
      flood(engine);
    }
    bytes(folder.resolve("bytes"));
    stall();
    if (System.getProperty("os.name").equals("Linux")) {
      share(folder);
    }
    System.out.println(
        ModuleLayer.boot().modules().stream()
            .map(Module::getName)
            .sorted()
            .collect(Collectors.joining(" ", "modules: ", "")));
    Class<?> budget = Class.forName("io.dhash.internal.memory.Budget");
    System.out.println("budget: " + budget.getMethod("ofMachine").invoke(null));
    System.out.println("done");
  }

  private static void growAndRestore(Engine engine, Path file) throws IOException {
    try (LongMap map = LongMap.builder().engine(engine).build()) {
      LongStream.range(0, KEYS).forEach(key -> map.put(key, -key));
      map.rebuild();
      map.save(file);
    }
    try (LongMap loaded = LongMap.builder().engine(engine).load(file)) {
      check(LongStream.range(0, KEYS).allMatch(key -> loaded.get(key) == -key));
    }
  }

  /** Under the first seed, every key has the same hash. */
  private static void flood(Engine engine) throws InterruptedException {
    Maintenance maintenance = new Maintenance();
    LongMap.Builder builder = LongMap.builder().engine(engine).maintenance(maintenance);
    try (LongMap map = builder.seed(0).hash((key, seed) -> key * seed).build()) {
      LongStream.rangeClosed(1, 100).forEach(key -> map.put(key, key));
      await(() -> maintenance.doWork() == 0 && map.stats().floods() > 0);
    }
  }

  private static void bytes(Path file) throws IOException {
    try (BytesMap map = BytesMap.builder().build()) {
      var view = map.asMap(Codec.utf8(), Codec.utf8());
      LongStream.range(0, KEYS).forEach(key -> view.put("key " + key, "value " + key));
      map.rebuild();
      map.save(file);
      try (BytesMap loaded = BytesMap.builder().load(file)) {
        check(loaded.size() == KEYS && loaded.asMap(Codec.utf8(), Codec.utf8()).equals(view));
      }
    }
  }

  /** A reader that stops in its callback keeps the old table from being freed. */
  private static void stall() throws InterruptedException {
    try (BytesMap map = BytesMap.builder().build()) {
      byte[] key = {1};
      map.put(key, key);
      CompletableFuture<Void> stopped = new CompletableFuture<>();
      CompletableFuture<Void> resumed = new CompletableFuture<>();
      Consumer<ValueView> stopping =
          _ -> {
            stopped.complete(null);
            resumed.join();
          };
      Thread reader = Thread.ofPlatform().daemon().start(() -> map.read(key, stopping));
      stopped.join();
      map.rebuild();
      await(() -> !map.stats().stalledThreads().isEmpty());
      resumed.complete(null);
      reader.join();
    }
  }

  private static void share(Path folder) throws IOException {
    Path longsFile = folder.resolve("longs.map");
    Path bytesFile = folder.resolve("bytes.map");
    byte[] word = {1, 2, 3};
    try (LongMap longs = LongMap.builder().maxBytes(1 << 22).sharedFile(longsFile).build();
        BytesMap bytes = BytesMap.builder().maxBytes(1 << 22).sharedFile(bytesFile).build();
        LongMapReader longsReader = LongMapReader.attach(longsFile);
        BytesMapReader bytesReader = BytesMapReader.attach(bytesFile)) {
      longs.put(1, 2);
      bytes.put(word, word);
      check(longsReader.get(1) == 2 && Arrays.equals(bytesReader.get(word), word));
      check(longs.nativeAddress() != 0);
    }
  }

  /** Gives up before the test does, so that no process is left behind. */
  private static void await(BooleanSupplier condition) throws InterruptedException {
    for (int tries = 0; !condition.getAsBoolean(); tries++) {
      check(tries < 4000);
      Thread.sleep(5);
    }
  }

  private static void check(boolean right) {
    if (!right) {
      throw new AssertionError("a wrong answer");
    }
  }
}
