package io.dhash;

import io.dhash.internal.layout.Layout.Format;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Roster;
import io.dhash.internal.layout.Layout.Ticket;
import io.dhash.internal.memory.OpenFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** A golden file, unpacked where a test can damage it. This object also plays the file's owner. */
final class Image implements AutoCloseable {
  private static final Path GOLDEN = Path.of("src/test/resources/shared");

  private final Arena arena = Arena.ofAuto();
  private final MemorySegment bytes;
  private final OpenFile owner;

  /**
   * {@code name} is that of a kind of map, "longs" or "bytes". Both hold the {@link Pinned} keys.
   */
  Image(String name, Path file) throws IOException {
    unpack(name, file);
    try (FileChannel channel =
        FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      bytes = channel.map(FileChannel.MapMode.READ_WRITE, 0, channel.size(), arena);
    }
    owner = OpenFile.open(file);
    if (!owner.tryLock(Ticket.OWNER)) {
      throw new IOException(file + " has an owner");
    }
  }

  /** Leaves a file whose owner has died. */
  static void unpack(String name, Path file) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(golden(name)))) {
      Files.copy(in, file);
    }
  }

  private static Path golden(String name) {
    return GOLDEN.resolve(name + "-" + Format.VERSION + ".map.gz");
  }

  long size() {
    return bytes.byteSize();
  }

  long get(long offset) {
    return bytes.get(ValueLayout.JAVA_LONG, offset);
  }

  void set(long offset, long word) {
    bytes.set(ValueLayout.JAVA_LONG, offset, word);
  }

  @Override
  public void close() {
    owner.close();
  }

  /**
   * Writes the golden files of a new version of the layout. The map of longs is stopped in the
   * middle of a rebuild. Each region is cut off after its last block.
   */
  public static void main(String[] args) throws IOException {
    Path file = Files.createTempFile("dhash", ".map");
    Maintenance maintenance = new Maintenance();
    try (LongMap map = small(LongMap.builder(), file, maintenance).expectedSize(6000).build()) {
      Pinned.fill(map).engine.coordinator().policy().expect(0);
      while (!map.stats().isRebuilding()) {
        map.engine.wakeup().signal();
        maintenance.doWork();
      }
      maintenance.doWork();
      maintenance.doWork();
      pack(file, "longs");
    }
    try (BytesMap map = small(BytesMap.builder(), file, maintenance).build()) {
      Pinned.fill(map);
      pack(file, "bytes");
    }
  }

  private static <B extends MapBuilder<B>> B small(B builder, Path file, Maintenance maintenance) {
    return builder.maxBytes(4 << 20).sharedFile(file).maintenance(maintenance);
  }

  private static void pack(Path file, String name) throws IOException {
    byte[] all = Files.readAllBytes(file);
    int end = all.length;
    while (all[end - 1] == 0) {
      end--;
    }
    end = Math.ceilDiv(end, Roster.BYTES) * Roster.BYTES;
    MemorySegment.ofArray(all).set(ValueLayout.JAVA_LONG_UNALIGNED, Header.REGION_BYTES, end);
    Files.createDirectories(GOLDEN);
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(golden(name), StandardOpenOption.CREATE_NEW))) {
      out.write(all, 0, end);
    }
  }
}
