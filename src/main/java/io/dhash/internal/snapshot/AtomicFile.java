package io.dhash.internal.snapshot;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;

/** A temporary file that takes the place of another all at once, or not at all. */
final class AtomicFile implements Closeable {
  /** As in Linux. */
  private static final int MAX_LINKS = 40;

  private final Path target;
  private final Path directory;
  private final Path temporary;
  private final FileChannel channel;

  AtomicFile(Path file) throws IOException {
    boolean exists = Files.exists(file);
    if (exists && !Files.isRegularFile(file)) {
      throw new FileSystemException(file.toString(), null, "only a regular file can be replaced");
    }
    // The rename would replace a symbolic link, and not what it points to.
    target = exists ? file.toRealPath() : endOfLinks(file);
    directory = Objects.requireNonNull(target.getParent());
    if (!Files.isDirectory(directory)) {
      throw new NoSuchFileException(file.toString(), null, "its directory does not exist");
    }
    temporary = directory.resolve(".dhash-" + UUID.randomUUID() + ".tmp");
    channel = FileChannel.open(temporary, Set.of(CREATE_NEW, WRITE), permissions(exists));
  }

  /** Where a file that does not exist yet belongs. */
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

  void write(ByteBuffer bytes, long position) throws IOException {
    while (bytes.hasRemaining()) {
      position += channel.write(bytes, position);
    }
  }

  /** The contents reach the disk before the name does, so that no crash shows half a file. */
  void commit() throws IOException {
    channel.force(true);
    channel.close();
    Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    // Elsewhere, as on Windows, a directory cannot be opened.
    if (isPosix()) {
      try (FileChannel names = FileChannel.open(directory, READ)) {
        names.force(true);
      }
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

  /** A snapshot is never more widely readable than the one that it replaces. */
  private FileAttribute<?>[] permissions(boolean exists) throws IOException {
    return exists && isPosix()
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(Files.getPosixFilePermissions(target))
        }
        : new FileAttribute<?>[0];
  }

  private boolean isPosix() {
    return target.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
