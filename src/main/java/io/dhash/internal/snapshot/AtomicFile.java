package io.dhash.internal.snapshot;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_READ;
import static java.nio.file.attribute.PosixFilePermission.GROUP_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OWNER_READ;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A temporary file that takes the place of another all at once, or not at all. */
final class AtomicFile implements Closeable {
  /** As in Linux. */
  private static final int MAX_LINKS = 40;

  private static final FileAttribute<?> PRIVATE =
      PosixFilePermissions.asFileAttribute(Set.of(OWNER_READ, OWNER_WRITE));

  private final @Nullable PosixFileAttributes old;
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
    old = exists && isPosix() ? Files.readAttributes(target, PosixFileAttributes.class) : null;
    FileAttribute<?>[] attributes =
        old == null ? new FileAttribute<?>[0] : new FileAttribute<?>[] {PRIVATE};
    channel = FileChannel.open(temporary, Set.of(CREATE_NEW, WRITE), attributes);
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
    if (old != null) {
      inherit(old);
    }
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
  private void inherit(PosixFileAttributes before) {
    var view = Files.getFileAttributeView(temporary, PosixFileAttributeView.class, NOFOLLOW_LINKS);
    Set<PosixFilePermission> permissions = new HashSet<>(before.permissions());
    try {
      view.setGroup(before.group());
    } catch (IOException notAMember) {
      permissions.removeAll(Set.of(GROUP_READ, GROUP_WRITE, GROUP_EXECUTE));
    }
    try {
      view.setPermissions(permissions);
      view.setOwner(before.owner());
    } catch (IOException notAllowed) {
      // Only root can give a file away, and some file systems have no permissions.
    }
  }

  private boolean isPosix() {
    return target.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
