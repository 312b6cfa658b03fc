package io.dhash;

import io.dhash.internal.map.Arguments;
import io.dhash.internal.memory.NativeAccess;
import io.dhash.internal.schema.Schema;
import io.dhash.internal.share.Attachment;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads a live map through its {@linkplain MapBuilder#sharedFile(Path) shared file}, while another
 * process owns and writes it.
 *
 * <p>Any thread may call any method. A lookup is linearizable with the owner's operations, and
 * never waits for the owner. It takes a lock only to find a seat for one more thread, and waits if
 * the map has none left. Between lookups a reader holds nothing up. A reader that becomes
 * unreachable is closed for you.
 *
 * <p>A lookup throws {@link IllegalStateException} if the reader is closed, the owner has closed
 * the map or is known to have died, the map has changed to a user-defined hash, or the file is
 * damaged. To follow a new owner, attach again.
 */
public abstract sealed class MapReader implements AutoCloseable
    permits LongMapReader, BytesMapReader, RecordMapReader {
  final Attachment attachment;
  private final Path path;

  MapReader(Path file, int kind) throws IOException {
    this(file, kind, /* schema= */ null);
  }

  MapReader(Path file, int kind, @Nullable Schema schema) throws IOException {
    path = Arguments.localPath("file", file);
    NativeAccess.check();
    attachment = Attachment.open(path, kind, schema);
  }

  /**
   * Returns false if the owner has closed the map or has died. It takes a system call, so lookups
   * do not ask: after a death they show the last entries, until some reader calls this or a new
   * owner starts.
   */
  public final boolean isOwnerAlive() {
    return attachment.isOwnerAlive();
  }

  /** Detaches. Lookups that are under way finish or throw. A second call does nothing. */
  @Override
  public final void close() {
    attachment.close();
  }

  /** {@return the kind of reader and its file} */
  @Override
  public final String toString() {
    return getClass().getSimpleName() + "[file=" + path + "]";
  }
}
