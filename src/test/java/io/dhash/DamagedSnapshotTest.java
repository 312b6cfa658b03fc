package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files that a loader must refuse, even if their checksums have been forged to match. */
class DamagedSnapshotTest extends BytesFixture {
  private static final int HEADER = 40;
  private static final int BLOCK = 256 * 1024 + 4;

  private Path file;
  private byte[] sound;

  @BeforeEach
  void save(@TempDir Path directory) throws IOException {
    file = directory.resolve("map.snapshot");
    BytesMap map = open();
    for (int i = 0; i < 5; i++) {
      map.put(noise(1, i), noise(2, 2 * i));
    }
    map.save(file);
    sound = Files.readAllBytes(file);
  }

  @Test
  void eachCauseIsNamed() {
    assertRefused(new byte[0], "only 0 bytes");
    assertRefused(utf8("id,price\n1,2\n"), "not a dhash snapshot");
    assertRefused(Arrays.copyOf(sound, 20), "truncated");
    assertRefused(Arrays.copyOf(sound, sound.length - 1), "truncated");
    assertRefused(Arrays.copyOf(sound, sound.length + 1), "bytes after its end");
    assertRefused(forged(bytes -> bytes.putInt(8, 2)), "version 2, which is newer");
    assertRefused(forged(bytes -> bytes.putInt(12, 9)), "another kind");
    assertRefused(forged(bytes -> bytes.putLong(16, 1L << 40)), "more entries");
    assertRefused(forged(bytes -> bytes.putLong(16, 4)), "after its last entry");
    assertRefused(forged(bytes -> bytes.putLong(16, 6)), "runs past its end");
    assertRefused(forged(bytes -> bytes.putLong(24, Long.MAX_VALUE)), "truncated");
    assertRefused(forged(bytes -> bytes.putInt(HEADER, 65_537)), "the limit is 65536");
    assertRefused(forged(bytes -> bytes.putInt(HEADER + 4, -1)), "length of -1");
    assertRefused(forged(bytes -> bytes.putInt(HEADER + 4, 64 * MIB)), "runs past its end");
    assertThatIOException().isThrownBy(() -> BytesMap.builder().load(file.getParent()));
    assertThatIOException().isThrownBy(() -> BytesMap.builder().load(file.resolveSibling("none")));
  }

  @Test
  void blocksCannotChangePlaces() throws IOException {
    BytesMap map = open();
    map.put(key(1), noise(1, MIB));
    map.save(file);
    byte[] bytes = Files.readAllBytes(file);
    byte[] swapped = bytes.clone();
    System.arraycopy(bytes, HEADER + BLOCK, swapped, HEADER + 2 * BLOCK, BLOCK);
    System.arraycopy(bytes, HEADER + 2 * BLOCK, swapped, HEADER + BLOCK, BLOCK);
    assertRefused(swapped, "checksum");
  }

  @Test
  void randomForgeriesLoadOrAreRefusedAndNothingElse() throws IOException {
    Loading bytes =
        () -> {
          try (BytesMap loaded = BytesMap.builder().load(file)) {
            assertThat(contents(loaded)).hasSize((int) loaded.size());
          }
        };
    assertThat(refusalsOfForgeries(1500, bytes)).isBetween(500, 1450);
  }

  @Test
  void randomForgeriesOfLongsLoadOrAreRefused() throws IOException {
    try (LongMap map = LongMap.builder().build()) {
      MapFixture.fill(map, 0, 3);
      map.save(file);
    }
    sound = Files.readAllBytes(file);
    Loading longs =
        () -> {
          try (LongMap loaded = LongMap.builder().load(file)) {
            assertThat(MapFixture.contents(loaded)).hasSize((int) loaded.size());
          }
        };
    assertThat(refusalsOfForgeries(600, longs)).isBetween(100, 500);
  }

  private interface Loading {
    void run() throws IOException;
  }

  private int refusalsOfForgeries(int rounds, Loading loading) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    int refused = 0;
    for (int round = 0; round < rounds; round++) {
      int at = random.nextInt(8, sound.length - 8);
      int number = random.nextInt() >> random.nextInt(Integer.SIZE);
      Files.write(file, forged(bytes -> bytes.putInt(at, number)));
      try {
        loading.run();
      } catch (IOException refusal) {
        refused++;
      }
    }
    return refused;
  }

  private byte[] forged(Consumer<ByteBuffer> change) {
    return forged(sound, change);
  }

  /** Changes a valid file, which has one block, and then recomputes its checksums. */
  static byte[] forged(byte[] sound, Consumer<ByteBuffer> change) {
    ByteBuffer bytes = ByteBuffer.wrap(sound.clone()).order(ByteOrder.LITTLE_ENDIAN);
    change.accept(bytes);
    int body = checksum(bytes.slice(HEADER, sound.length - HEADER - 4));
    bytes.putInt(sound.length - 4, body).putInt(32, body);
    return bytes.putInt(36, checksum(bytes.slice(0, 36))).array();
  }

  private static int checksum(ByteBuffer bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes);
    return (int) checksum.getValue();
  }

  private void assertRefused(byte[] bytes, String cause) {
    assertThatIOException()
        .isThrownBy(() -> BytesMap.builder().load(Files.write(file, bytes)))
        .withMessageContainingAll(file.toString(), cause);
  }
}
