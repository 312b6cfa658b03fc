package io.dhash;

import static io.dhash.internal.map.Arguments.notNull;

import io.dhash.internal.layout.Layout.Kind;
import io.dhash.internal.schema.Schema;
import java.io.IOException;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

/**
 * Reads a {@link RecordMap} that another process owns.
 *
 * {@snippet :
 * StructLayout order =
 *     MemoryLayout.structLayout(
 *         ValueLayout.JAVA_LONG.withName("price"), ValueLayout.JAVA_LONG.withName("quantity"));
 * Path file = Path.of("/dev/shm/open-orders");
 * try (RecordMap owner = RecordMap.builder(order).sharedFile(file).build();  // in one process
 *     RecordMapReader orders = RecordMapReader.attach(file, order)) {        // in another
 *   MemorySegment copy = Arena.ofAuto().allocate(order);
 *   boolean present = orders.get(42, copy);
 * }
 * }
 */
public final class RecordMapReader extends MapReader {
  private final int recordBytes;

  private RecordMapReader(Path file, Schema schema) throws IOException {
    super(file, Kind.RECORDS, schema);
    this.recordBytes = schema.bytes();
  }

  /**
   * {@return a reader of the map in this file}
   *
   * @param layout that of the owner's records; for a Java {@code record}, {@link
   *     RecordMap#layoutOf} gives it
   * @throws IOException as {@link LongMapReader#attach} does, or if the map has another layout; the
   *     message then names the first field that differs
   * @throws IllegalArgumentException if no map can have this layout
   */
  public static RecordMapReader attach(Path file, MemoryLayout layout) throws IOException {
    return new RecordMapReader(file, Schema.of(notNull("layout", layout)));
  }

  /**
   * Copies one whole state of the record of {@code key} to the start of {@code target}, even if the
   * owner has died in the middle of writing it. Allocates nothing.
   *
   * @return false if the key is absent, which leaves {@code target} as it was
   * @throws IllegalArgumentException if {@code target} is shorter than a record, or read-only
   */
  public boolean get(long key, MemorySegment target) {
    if (notNull("target", target).byteSize() < recordBytes) {
      throw new IllegalArgumentException(
          "target must have at least " + recordBytes + " bytes, but has " + target.byteSize());
    }
    if (target.isReadOnly()) {
      throw new IllegalArgumentException("target must not be read-only");
    }
    return attachment.get(key, target);
  }

  /** Returns whether {@code key} is present. Allocates nothing. */
  public boolean containsKey(long key) {
    return attachment.get(key) != attachment.missingValue();
  }
}
