package io.dhash.internal.share;

import io.dhash.internal.layout.Layout.Format;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Kind;
import io.dhash.internal.layout.Layout.Roster;
import io.dhash.internal.layout.Layout.Ticket;
import io.dhash.internal.memory.FileView;
import io.dhash.internal.memory.OpenFile;
import java.io.IOException;

/** Refuses a file that a reader cannot attach to, and says why. */
final class HeaderCheck {
  private HeaderCheck() {}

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
    if (version != Format.VERSION) {
      throw refusal(
          file, "its layout is version " + version + ", and this reads version " + Format.VERSION);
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
    long actual = view.loadVolatile(Header.KIND);
    if (actual != Kind.LONGS && actual != Kind.BYTES) {
      throw Attachment.damaged("its kind is " + actual);
    }
    if (actual != kind) {
      throw refusal(file, "it holds a " + (actual == Kind.LONGS ? "LongMap" : "BytesMap"));
    }
    return roster;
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
