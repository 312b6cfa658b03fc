package io.dhash;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.layout.Layout.Format;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Node;
import io.dhash.internal.layout.Layout.RecordState;
import io.dhash.internal.layout.Layout.Roster;
import io.dhash.internal.layout.Layout.Ticket;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.OpenFile;
import io.dhash.internal.reclaim.ThreadRecord;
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
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** A golden file, unpacked where a test can damage it. This object also plays the file's owner. */
final class Image implements AutoCloseable {
  private static final Path GOLDEN = Path.of("src/test/resources/shared");

  /** How many handles have written key 0 of the records: more than one chunk has backups for. */
  static final int WRITERS = 40;

  private final Arena arena = Arena.ofAuto();
  private final MemorySegment bytes;
  private final OpenFile owner;

  /**
   * {@code name} is that of a kind of map, "longs", "bytes" or "records". All hold the {@link
   * Pinned} keys.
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
    int version = name.equals("records") ? Format.RECORDS_VERSION : Format.VERSION;
    return GOLDEN.resolve(name + "-" + version + ".map.gz");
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
   * Writes the golden files of the kinds that it is given, for a new version of the layout. The
   * maps of longs and of records are stopped in the middle of a rebuild. Each region is cut off
   * after its last block.
   */
  public static void main(String[] kinds) throws IOException {
    Path file = Files.createTempFile("dhash", ".map");
    Maintenance maintenance = new Maintenance();
    for (String kind : kinds) {
      switch (kind) {
        case "longs" -> writeLongs(file, maintenance);
        case "bytes" -> writeBytes(file, maintenance);
        case "records" -> writeRecords(file, maintenance);
        default -> throw new IllegalArgumentException("there is no kind " + kind);
      }
    }
  }

  private static void writeLongs(Path file, Maintenance maintenance) throws IOException {
    try (LongMap map = small(LongMap.builder(), file, maintenance).expectedSize(6000).build()) {
      beginToShrink(Pinned.fill(map).engine, maintenance, () -> map.stats().isRebuilding());
      pack(file, "longs");
    }
  }

  private static void writeBytes(Path file, Maintenance maintenance) throws IOException {
    try (BytesMap map = small(BytesMap.builder(), file, maintenance).build()) {
      Pinned.fill(map);
      pack(file, "bytes");
    }
  }

  private static void writeRecords(Path file, Maintenance maintenance) throws IOException {
    RecordMap.Builder builder = small(RecordMap.builder(Pinned.RECORD), file, maintenance);
    try (RecordMap map = Pinned.fill(builder.expectedSize(6000).build())) {
      beginToShrink(map.calls.store.engine, maintenance, () -> map.stats().isRebuilding());
      List<RecordMap.Handle> writers = new ArrayList<>();
      for (int revision = 1; revision <= WRITERS; revision++) {
        writers.add(map.handle());
        writers.getLast().put(Pinned.key(0), Pinned.record(0, revision));
      }
      rewindLastWrite(map, Pinned.key(0));
      pack(file, "records");
      writers.forEach(RecordMap.Handle::close);
    }
  }

  /**
   * Takes the latest write back to where it had yet to copy its last words into the node. Its
   * backup still holds the record, so this is what an owner leaves that dies at that point.
   */
  private static void rewindLastWrite(RecordMap map, long key) {
    ThreadRecord thread = map.calls.access.enter();
    long node = map.calls.store.engine.find(thread, key);
    Memory.addVolatile(node, Node.VALUE, RecordState.IN_BACKUP);
    Memory.storePlain(node, Node.BYTES + 2 * Long.BYTES, 0);
    map.calls.access.exit(thread);
  }

  private static void beginToShrink(
      LongEngine engine, Maintenance maintenance, BooleanSupplier isRebuilding) {
    engine.coordinator().policy().expect(0);
    while (!isRebuilding.getAsBoolean()) {
      engine.wakeup().signal();
      maintenance.doWork();
    }
    maintenance.doWork();
    maintenance.doWork();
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
