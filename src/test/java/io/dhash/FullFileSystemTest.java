package io.dhash;

import static io.dhash.BytesFixture.key;
import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.internal.memory.FileSpec;
import io.dhash.testing.Child;
import io.dhash.testing.Jvm;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import org.junit.jupiter.api.Test;

/**
 * A full file system must make the map full, and must not cause SIGBUS in the owner or a reader.
 */
class FullFileSystemTest extends SharedFixture {
  /** A file system whose free space a test can take away and give back. */
  private interface Disk {
    FileSpec file();

    void fill() throws IOException;

    void empty() throws IOException;
  }

  /** The only file system that is ever filled: a small one that no other process sees. */
  private record OwnTmpfs(Path folder) implements Disk {
    @Override
    public FileSpec file() {
      return new FileSpec(folder.resolve("map"), 0600, _ -> true);
    }

    @Override
    public void fill() throws IOException {
      assertThat(Files.getFileStore(folder).getTotalSpace()).isEqualTo(8 * MIB);
      try (OutputStream ballast = Files.newOutputStream(folder.resolve("ballast"))) {
        assertThatThrownBy(() -> ballast.write(new byte[9 << 20])).isInstanceOf(IOException.class);
      }
      assertThat(Files.getFileStore(folder).getUsableSpace()).isZero();
    }

    @Override
    public void empty() throws IOException {
      Files.delete(folder.resolve("ballast"));
    }
  }

  private record StandIn(Path path, AtomicBoolean full) implements Disk {
    @Override
    public FileSpec file() {
      return new FileSpec(path, 0600, _ -> !full.get());
    }

    @Override
    public void fill() {
      full.set(true);
    }

    @Override
    public void empty() {
      full.set(false);
    }
  }

  @Test
  void onAStandIn() throws IOException {
    drill(new StandIn(file, new AtomicBoolean()));
  }

  @Test
  void onATmpfsInAMountNamespaceOfItsOwn() {
    String script = "mount -t tmpfs -o size=8m dhash \"$0\" && exec \"$@\"";
    List<String> command =
        new ArrayList<>(List.of("unshare", "-rm", "sh", "-c", script, folder.toString()));
    command.add("true");
    assumeTrue(
        catchThrowable(() -> keep(new Child(command)).finish()) == null,
        "this user may not mount a file system");
    command.removeLast();
    command.addAll(Jvm.command(FullFileSystemTest.class.getName(), folder.toString()));
    assertThat(keep(new Child(command)).finish()).containsExactly("survived");
  }

  public static void main(String[] args) throws IOException {
    drill(new OwnTmpfs(Path.of(args[0])));
    System.out.println("survived");
  }

  private static void drill(Disk disk) throws IOException {
    drillLongs(disk);
    drillBytes(disk);
    disk.fill();
    assertThatThrownBy(LongMap.builder().sharedFile(disk.file())::build)
        .isInstanceOf(MapFullException.class)
        .hasMessageContaining("file system");
    assertThat(disk.file().path()).doesNotExist();
  }

  private static void drillLongs(Disk disk) throws IOException {
    // Most pages of this table have never been touched when the file system fills up.
    LongMap.Builder builder =
        LongMap.builder().expectedSize(100_000).maintenance(new Maintenance());
    try (LongMap map = Pinned.fill(builder.sharedFile(disk.file()).build())) {
      disk.fill();
      long refused = fillUp(key -> map.put(key, key));
      assertThat(map.containsKey(refused)).isFalse();
      assertThatThrownBy(map::rebuild).isInstanceOf(MapFullException.class);
      try (Outsider.Reader reader = Outsider.JAVA.attachLongs(disk.file().path())) {
        Pinned.assertLongsIn(reader);
        for (long key = 1; key < 10_000; key++) {
          assertThat(reader.get(key)).isEqualTo(key < refused ? (Long) key : null);
        }
      }
      map.remove(1);
      map.put(refused, 1);
      disk.empty();
      MapFixture.fill(map, refused, 2 * refused);
      map.rebuild();
    }
  }

  private static void drillBytes(Disk disk) throws IOException {
    try (BytesMap map = Pinned.fill(BytesMap.builder().sharedFile(disk.file()).build());
        Outsider.Reader reader = Outsider.JAVA.attachBytes(disk.file().path())) {
      eventually(() -> assertThat(map.stats().isRebuilding()).isFalse());
      disk.fill();
      long refused = fillUp(key -> map.put(key(-key), new byte[5000]));
      assertThat(map.get(key(-refused))).isNull();
      assertThatThrownBy(() -> map.put(key(0), new byte[1 << 20]))
          .isInstanceOf(MapFullException.class);
      Pinned.assertBytesIn(reader);
      disk.empty();
      map.put(key(0), new byte[1 << 20]);
    }
  }

  /** Returns the first key that is refused. */
  private static long fillUp(LongConsumer put) {
    for (long key = 1; key < 100_000; key++) {
      try {
        put.accept(key);
      } catch (MapFullException full) {
        assertThat(full).hasMessageContaining("file system");
        return key;
      }
    }
    throw new AssertionError("the map never filled up");
  }
}
