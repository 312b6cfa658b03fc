package io.dhash;

import static io.dhash.BytesFixture.assertSameBytes;
import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotTest extends BytesFixture {
  private static final Path GOLDEN = Path.of("src/test/resources/snapshots");

  @AutoClose private final LongMap longs = LongMap.builder().build();
  private Path file;

  @BeforeEach
  void nameFile(@TempDir Path directory) {
    file = directory.resolve("map.snapshot");
  }

  /** 16,384 entries fill a block exactly. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 16_384, 40_001})
  void longsComeBackOnEveryEngine(int count) throws IOException {
    MapFixture.fill(longs, 0, count);
    longs.save(file);
    for (Engine engine : Engine.values()) {
      try (LongMap loaded = LongMap.builder().engine(engine).missingValue(-7).load(file)) {
        MapFixture.assertHoldsExactly(loaded, 0, count);
        assertThat(loaded.stats().rebuilds()).as("it was presized").isZero();
      }
    }
  }

  @Test
  void bytesOfAllSizesComeBack() throws IOException {
    BytesMap map = open();
    for (int length = 0; length < 2 * MIB; length += length / 3 + 1) {
      map.put(noise(1, Math.min(length, BytesMap.MAX_KEY_BYTES)), noise(2, length));
    }
    map.save(file);
    assertThat(contents(keep(BytesMap.builder().load(file))).equals(contents(map))).isTrue();
  }

  @Test
  void aMapOfBytesIsPresized() throws IOException {
    BytesMap map = open();
    for (int i = 0; i < 20_000; i++) {
      map.put(key(i), key(i));
    }
    map.save(file);
    MapStats loaded = keep(BytesMap.builder().load(file)).stats();
    assertThat(loaded.buckets()).isGreaterThan(20_000);
    assertThat(loaded.rebuilds()).isZero();
  }

  /** The files were made from the format's description, and not by this library. */
  @Test
  void theGoldenFilesAreStillReadAndWritten() throws IOException {
    try (LongMap golden = LongMap.builder().load(GOLDEN.resolve("longs-1.snapshot"))) {
      assertThat(golden.asMap()).isEqualTo(Map.of(Long.MIN_VALUE, 258L));
      golden.save(file);
      assertThat(file).hasSameBinaryContentAs(GOLDEN.resolve("longs-1.snapshot"));
    }
    BytesMap golden = keep(BytesMap.builder().load(GOLDEN.resolve("bytes-1.snapshot")));
    assertThat(golden.asMap(Codec.utf8(), Codec.utf8())).isEqualTo(Map.of("key", "a value"));
    golden.save(file);
    assertThat(file).hasSameBinaryContentAs(GOLDEN.resolve("bytes-1.snapshot"));
  }

  @ParameterizedTest
  @EnumSource
  void aLoadedMapShrinksAgain(Engine engine) throws IOException {
    MapFixture.fill(longs, 0, 50_000);
    longs.save(file);
    try (LongMap loaded = LongMap.builder().engine(engine).load(file)) {
      long buckets = loaded.stats().buckets();
      loaded.clear();
      eventually(() -> assertThat(loaded.stats().buckets()).isLessThan(buckets / 8));
    }
  }

  @Test
  void aSnapshotHoldsEveryStableKeyWhileWritersAndRebuildsRun() throws IOException {
    BytesMap map = open();
    for (int i = 0; i < 5000; i++) {
      map.put(key(i), noise(i, 10));
    }
    IntConsumer write =
        step -> {
          map.put(key(step % 6000), noise(step % 6000, step % 700));
          map.remove(key(5000 + step % 999));
        };
    try (var _ = new Writer(write, map::rebuild)) {
      for (int round = 0; round < 10; round++) {
        map.save(file);
        BytesMap loaded = keep(BytesMap.builder().load(file));
        for (int i = 0; i < 5000; i++) {
          byte[] value = loaded.get(key(i));
          assertSameBytes(value, noise(i, value.length));
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aSnapshotOfLongsHoldsEveryStableKeyWhileWritersAndRebuildsRun(Engine engine)
      throws IOException {
    try (LongMap map = LongMap.builder().engine(engine).build()) {
      LongStream.range(0, 5000).forEach(key -> map.put(key, key));
      IntConsumer write =
          step -> {
            map.addAndGet(step % 5000, 1L << 32);
            map.put(5000L + step, 5000L + step);
            map.remove(5000L + Math.max(0, step - 1000));
          };
      try (var _ = new Writer(write, map::rebuild)) {
        for (int round = 0; round < 10; round++) {
          map.save(file);
          try (LongMap loaded = LongMap.builder().load(file)) {
            assertThat(LongStream.range(0, 5000)).allMatch(loaded::containsKey);
            loaded.forEach((key, value) -> assertThat((int) value).isEqualTo(key));
          }
        }
      }
    }
  }

  /** These budgets end on either side of the size at which the table doubles. */
  @ParameterizedTest
  @ValueSource(ints = {7424, 7552, 7680, 7808, 7936, 8064, 8192, 8320, 8448})
  void aFullMapOfBytesLoadsIntoTheSameBudget(int kibibytes) throws IOException {
    int length = 100;
    BytesMap.Builder builder = BytesMap.builder().maxBytes(kibibytes * 1024L);
    BytesMap map = open(builder);
    assertThatExceptionOfType(MapFullException.class)
        .isThrownBy(() -> LongStream.range(0, MIB).forEach(i -> map.put(key(i), new byte[length])));
    map.save(file);
    assertThat(keep(builder.load(file)).size()).isEqualTo(map.size());

    map.remove(key(0));
    assertThat(map.putIfAbsent(key(-1), new byte[length])).isTrue();
  }

  @Test
  void whatTheBuilderCannotHoldIsRefused() throws IOException {
    MapFixture.fill(longs, 0, 50_000);
    longs.save(file);
    assertThatIOException()
        .isThrownBy(() -> LongMap.builder().missingValue(MapFixture.valueOf(9)).load(file))
        .withMessageContaining("missingValue");
    assertThatExceptionOfType(MapFullException.class)
        .isThrownBy(() -> LongMap.builder().maxBytes(MIB / 2).load(file));
    assertThatIOException()
        .isThrownBy(() -> BytesMap.builder().load(file))
        .withMessageContaining("another kind of map");
  }

  @Test
  void aSaveThatFailsLeavesTheOldFileAndNoOther() throws IOException {
    longs.put(1, 2);
    longs.save(file);
    byte[] old = Files.readAllBytes(file);
    longs.put(3, 4);
    Thread.currentThread().interrupt();
    try {
      assertThatIOException().isThrownBy(() -> longs.save(file));
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThatIOException().isThrownBy(() -> longs.save(file.getParent()));
    assertThatIOException().isThrownBy(() -> longs.save(file.resolveSibling("none/x")));
    assertThat(file).hasBinaryContent(old);
    try (Stream<Path> files = Files.list(file.getParent())) {
      assertThat(files).containsExactly(file);
    }
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void aSaveFollowsALinkAndKeepsAPrivateFilePrivate() throws IOException {
    Files.setPosixFilePermissions(
        Files.createFile(file), PosixFilePermissions.fromString("rw-------"));
    longs.save(Files.createSymbolicLink(file.resolveSibling("link"), file));
    assertThat(file).isNotEmptyFile();
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  /**
   * The umask would clear the group's write permission. Only as root can the test give the file
   * another owner first.
   */
  @Test
  @EnabledOnOs(OS.LINUX)
  void aSaveKeepsTheOwnerTheGroupAndTheirRights() throws IOException {
    Files.setPosixFilePermissions(
        Files.createFile(file), PosixFilePermissions.fromString("rw-rw----"));
    if (Files.getAttribute(file, "unix:uid").equals(0)) {
      Files.setAttribute(file, "unix:uid", 1234);
      Files.setAttribute(file, "unix:gid", 5678);
    }
    Map<String, Object> before = Files.readAttributes(file, "unix:uid,gid,mode");
    longs.save(file);
    assertThat(Files.readAttributes(file, "unix:uid,gid,mode")).isEqualTo(before);
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void aFirstSaveFollowsLinksToAFileThatIsNotThereYet() throws IOException {
    Path near = Files.createSymbolicLink(file.resolveSibling("near"), file.getFileName());
    Path far = Files.createSymbolicLink(file.resolveSibling("far"), near);
    longs.save(far);
    assertThat(file).isNotEmptyFile();
    assertThat(far).isSymbolicLink();
    assertThat(near).isSymbolicLink();

    Path loop = Files.createSymbolicLink(file.resolveSibling("loop"), Path.of("loop"));
    assertThatIOException()
        .isThrownBy(() -> longs.save(loop))
        .withMessageContaining("symbolic link");
  }

  /** A thread that writes until it is closed, and rebuilds now and then. */
  static final class Writer implements AutoCloseable {
    private final CompletableFuture<Void> done;
    private volatile boolean over;

    Writer(IntConsumer write, Runnable rebuild) {
      Runnable loop =
          () -> {
            for (int step = 0; !over; step++) {
              write.accept(step);
              if (step % 5000 == 0) {
                rebuild.run();
              }
            }
          };
      done = CompletableFuture.runAsync(loop, Thread.ofPlatform()::start);
    }

    @Override
    public void close() {
      over = true;
      done.join();
    }
  }
}
