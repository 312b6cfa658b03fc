package io.dhash.internal.snapshot;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import io.dhash.internal.memory.Directories;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.UUID;

/** A temporary file that takes the place of another all at once, or not at all. */
final class AtomicFile implements Closeable {
  /** The most symbolic links to follow, which is also Linux's limit. */
  private static final int MAX_LINKS = 40;

  private final Path target;
  private final Path directory;
  private final Path temporary;
  private final FileChannel channel;

  AtomicFile(Path file) throws IOException {
    boolean exists = existsAsRegularFile(file);
    // The rename would replace a symbolic link, and not what it points to.
    target = exists ? file.toRealPath() : endOfLinks(file);
    directory = Objects.requireNonNull(target.getParent());
    if (!Files.isDirectory(directory)) {
      throw new NoSuchFileException(file.toString(), null, "its directory does not exist");
    }
    temporary = directory.resolve(".dhash-" + UUID.randomUUID() + ".tmp");
    // A first snapshot is created like any other file, under the umask or the default ACL.
    channel =
        exists
            ? FileAccess.createPrivate(temporary)
            : FileChannel.open(temporary, CREATE_NEW, WRITE);
  }

  /** Unlike {@code Files.exists}, this throws for a link that the system refuses to follow. */
  private static boolean existsAsRegularFile(Path file) throws IOException {
    try {
      if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
        throw new FileSystemException(file.toString(), null, "only a regular file can be replaced");
      }
      return true;
    } catch (NoSuchFileException absent) {
      return false;
    }
  }

  /** Follows symbolic links to the path where a file that does not exist yet should be created. */
  private static Path endOfLinks(Path file) throws IOException {
    Path end = file.toAbsolutePath();
    for (int followed = 0; Files.isSymbolicLink(end); followed++) {
      if (followed == MAX_LINKS) {
        throw new FileSystemException(file.toString(), null, "its symbolic links form a loop");
      }
      end = end.resolveSibling(Files.readSymbolicLink(end));
    }
    return end;
  }

  /** The file that holds the contents until {@link #commit}. */
  Path temporary() {
    return temporary;
  }

  void write(ByteBuffer bytes, long position) throws IOException {
    while (bytes.hasRemaining()) {
      position += channel.write(bytes, position);
    }
  }

  /**
   * Replaces the target. The contents are synced before the rename, so that no crash leaves half a
   * file. The old file's access rights are read only now, so that a change to them during a long
   * save is kept.
   */
  void commit() throws IOException {
    if (Files.isRegularFile(target, NOFOLLOW_LINKS)) {
      FileAccess.copy(target, temporary);
    }
    channel.force(true);
    channel.close();
    Files.move(temporary, target, ATOMIC_MOVE, REPLACE_EXISTING);
    try {
      Directories.sync(directory);
    } catch (IOException failure) {
      throw new IOException(
          target + " has the new snapshot, but a crash may undo that: its directory failed to sync",
          failure);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      channel.close();
    } finally {
      Files.deleteIfExists(temporary);
    }
  }
}
