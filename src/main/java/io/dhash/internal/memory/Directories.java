package io.dhash.internal.memory;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;

/** Makes a rename durable, where the system can. */
public final class Directories {
  /** O_RDONLY, O_NONBLOCK and O_CLOEXEC. */
  private static final int OPEN_FLAGS = 0x800 | 0x80000;

  private static final long EIO = 5;

  /**
   * The errors by which a file system says that it does not sync directories: EPERM, EBADF, EACCES,
   * EINVAL, ENOSYS and EOPNOTSUPP. Any other means that it tried and failed.
   */
  private static final Set<Long> REFUSALS = Set.of(1L, 9L, 13L, 22L, 38L, 95L);

  private Directories() {}

  /**
   * Writes the directory's entries to the disk. It does nothing if the directory cannot be opened
   * or its file system does not sync directories. An interrupt does not stop it, and stays set.
   *
   * @throws IOException if Linux reports that the disk has failed or is full
   */
  public static void sync(Path directory) throws IOException {
    if (!PathName.isUsable(directory)) {
      syncPortably(directory);
      return;
    }
    long error = syncOnLinux(directory);
    if (error != 0) {
      throw new FileSystemException(directory.toString(), null, Libc.describe(error));
    }
  }

  /** Returns the number of an error that matters, or 0. */
  private static long syncOnLinux(Path directory) {
    long descriptor;
    try (Arena arena = Arena.ofConfined()) {
      descriptor = Libc.OPEN.call(PathName.allocate(arena, directory), OPEN_FLAGS);
    }
    if (descriptor < 0) {
      return descriptor == -EIO ? EIO : 0;
    }
    try {
      long error = -Libc.FSYNC.call(descriptor);
      return REFUSALS.contains(error) ? 0 : error;
    } finally {
      Libc.CLOSE.call(descriptor);
    }
  }

  /** Unlike a {@code FileChannel}, this kind of channel is not closed by an interrupt. */
  private static void syncPortably(Path directory) {
    try (var channel = AsynchronousFileChannel.open(directory, StandardOpenOption.READ)) {
      channel.force(true);
    } catch (IOException | UnsupportedOperationException refusedOrFailed) {
      // The JDK gives no error number that would tell a refusal, as on Windows, from a failure.
    }
  }
}
