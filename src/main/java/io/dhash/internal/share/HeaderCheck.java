package io.dhash.internal.share;

import io.dhash.internal.layout.Layout.Format;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Kind;
import io.dhash.internal.layout.Layout.RecordHeader;
import io.dhash.internal.layout.Layout.Roster;
import io.dhash.internal.layout.Layout.Ticket;
import io.dhash.internal.memory.FileView;
import io.dhash.internal.memory.OpenFile;
import io.dhash.internal.schema.Schema;
import io.dhash.internal.schema.SchemaFormat;
import java.io.IOException;
import java.util.Map;

/** Refuses a file that a reader cannot attach to, and says why. */
final class HeaderCheck {
  private static final Map<Long, String> MAP_BY_KIND =
      Map.of(
          (long) Kind.LONGS, "LongMap",
          (long) Kind.BYTES, "BytesMap",
          (long) Kind.RECORDS, "RecordMap");

  private HeaderCheck() {}

  /** A map has the oldest version that knows its kind, so that released readers can read it. */
  static int versionOf(long kind) {
    return kind == Kind.RECORDS ? Format.RECORDS_VERSION : Format.VERSION;
  }

  /** Throws unless the file is a regular one, and long enough to hold a magic number. */
  static void checkSize(OpenFile file, long size) throws IOException {
    if (size < 0) {
      throw refusal(file, "it is not a regular file");
    }
    if (size < Long.BYTES) {
      throw tooShort(file, size);
    }
  }

  /**
   * Checks the header, and returns the offset of the roster. {@code size} is how much of the file
   * is mapped.
   */
  static long rosterOf(OpenFile file, FileView view, long size, int kind) throws IOException {
    if (view.loadVolatile(Header.MAGIC) != Format.MAGIC) {
      throw refusal(file, "it is not the file of a live map; a snapshot is for load()");
    }
    if (size < Header.BYTES) {
      throw tooShort(file, size);
    }
    long version = view.loadVolatile(Header.VERSION);
    if (version < Format.VERSION || version > Format.RECORDS_VERSION) {
      throw refusal(
          file,
          "its layout is version %d, and this reads versions %d to %d"
              .formatted(version, Format.VERSION, Format.RECORDS_VERSION));
    }
    long roster = view.loadVolatile(Header.ROSTER);
    if (roster == 0) {
      throw file.isLocked(Ticket.OWNER)
          ? notReady(file)
          : refusal(file, "the map's owner has died");
    }
    if (Long.compareUnsigned(view.loadVolatile(Header.REGION_BYTES), size) > 0) {
      throw tooShort(file, size);
    }
    if (roster < 0 || roster % Roster.BYTES != 0) {
      throw Attachment.damaged("its roster is at " + roster);
    }
    checkKind(file, view, kind);
    return roster;
  }

  private static void checkKind(OpenFile file, FileView view, int kind) throws IOException {
    long actual = view.loadVolatile(Header.KIND);
    // Load the version again, since it was not final until the roster was published.
    long version = view.loadVolatile(Header.VERSION);
    String map = MAP_BY_KIND.get(actual);
    if (map == null || version != versionOf(actual)) {
      throw Attachment.damaged("its kind is " + actual + " in version " + version);
    }
    if (actual != kind) {
      throw refusal(file, "it holds a " + map);
    }
  }

  /** Throws unless the records of a map that has passed {@link #rosterOf} have these fields. */
  static void checkSchema(OpenFile file, FileView view, Schema expected) throws IOException {
    Schema stored = readSchema(view);
    if (view.loadVolatile(RecordHeader.RECORD_BYTES) != stored.bytes()) {
      throw Attachment.damaged("its header and its schema differ on the size of a record");
    }
    String difference = expected.differenceFrom(stored);
    if (difference != null) {
      throw refusal(file, "its records are of another layout: " + difference);
    }
  }

  private static Schema readSchema(FileView view) {
    long length = view.loadVolatile(RecordHeader.SCHEMA_BYTES);
    if (Long.compareUnsigned(length, SchemaFormat.MAX_BYTES) > 0) {
      throw Attachment.damaged("its schema has " + length + " bytes");
    }
    byte[] encoded = new byte[(int) length];
    view.copyOut(view.loadVolatile(RecordHeader.SCHEMA), encoded, 0, encoded.length);
    try {
      return SchemaFormat.decode(encoded);
    } catch (IllegalArgumentException unreadable) {
      throw Attachment.damaged(String.valueOf(unreadable.getMessage()));
    }
  }

  /** Tells a file that was truncated from one that its owner has yet to lengthen. */
  private static IOException tooShort(OpenFile file, long size) throws IOException {
    // A new file is empty for a moment before its owner locks it.
    boolean begun = size == 0 || (size < Header.BYTES && file.isLocked(Ticket.OWNER));
    return begun || file.size() != size
        ? notReady(file)
        : refusal(file, "it is truncated, to " + size + " bytes");
  }

  private static IOException notReady(OpenFile file) {
    return refusal(file, "it is empty, or its owner is still setting it up");
  }

  private static IOException refusal(OpenFile file, String reason) {
    return new IOException(file.path() + ": " + reason);
  }
}
