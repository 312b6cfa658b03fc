package io.dhash.internal.memory;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.ValueLayout;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A Linux file descriptor, open for reading and writing.
 *
 * <p>Its lock is that of an open file description, which the JDK does not offer. It excludes other
 * descriptions of the same process, and outlasts the closing of those. The kernel drops it when
 * nothing refers to the description, as when the process dies. A child of {@code fork} inherits
 * every descriptor, and would keep the lock of a dead parent. So the lock has a description of its
 * own, to which only a mapping refers that children do not get.
 */
public final class OpenFile implements AutoCloseable {
  /** O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC, which are also safe for what is not a file. */
  private static final int OPEN_FLAGS = 0x2 | 0x100 | 0x800 | 0x80000;

  private static final int O_CREAT_EXCL = 0x40 | 0x80;
  private static final int OWNER_ONLY = 0600;
  private static final int F_OFD_GETLK = 36;
  private static final int F_OFD_SETLK = 37;
  private static final int F_WRLCK = 1;
  private static final int F_UNLCK = 2;
  private static final int AT_FDCWD = -100;
  private static final int AT_SYMLINK_NOFOLLOW = 0x100;
  private static final int AT_EMPTY_PATH = 0x1000;
  private static final int STATX_BASIC_STATS = 0x7FF;

  private final Path path;
  private final int descriptor;

  /** The address of the mapping that keeps the lock, or 0. */
  private final AtomicLong lockPage = new AtomicLong();

  private OpenFile(Path path, int flags) throws IOException {
    if (!Region.mayUseLinux()) {
      throw MappedRegion.unsupported();
    }
    this.path = path;
    try (Arena arena = Arena.ofConfined()) {
      descriptor = (int) check(Libc.OPEN.call(name(arena, path.toString()), flags, OWNER_ONLY));
    }
  }

  public static OpenFile open(Path path) throws IOException {
    return new OpenFile(path, OPEN_FLAGS);
  }

  /** Makes a file that only this user may open, unless something has that name. */
  static OpenFile create(Path path) throws IOException {
    return new OpenFile(path, OPEN_FLAGS | O_CREAT_EXCL);
  }

  public Path path() {
    return path;
  }

  int descriptor() {
    return descriptor;
  }

  /**
   * Returns false if this byte is locked already. An object holds one lock at a time.
   *
   * @throws NoSuchFileException if the path no longer leads to this file
   */
  public boolean tryLock(long position) throws IOException {
    try (OpenFile holder = open(path)) {
      if (!holder.status().isSameFile(status())) {
        throw new NoSuchFileException(path.toString(), null, "it has just been replaced");
      }
      long result = holder.fcntl(F_OFD_SETLK, lock(F_WRLCK, position));
      if (result == -Libc.EAGAIN || result == -Libc.EACCES) {
        return false;
      }
      check(result);
      // Linux rounds the length up to a page, which nothing reads.
      long page =
          check(Libc.MMAP.call(0, 1, Linux.PROT_NONE, Linux.MAP_SHARED, holder.descriptor, 0));
      Linux.advise(page, 1, Linux.MADV_DONTFORK);
      lockPage.set(page);
      return true;
    }
  }

  /** Drops the lock, if this holds one. */
  void unlock() {
    long page = lockPage.getAndSet(0);
    if (page != 0) {
      Linux.unmap(page, 1);
    }
  }

  /** Whether this byte is locked, be it by this object. In doubt, it is. */
  public boolean isLocked(long position) {
    long[] lock = lock(F_WRLCK, position);
    return fcntl(F_OFD_GETLK, lock) != 0 || (short) lock[0] != F_UNLCK;
  }

  /** A {@code struct flock} for one byte. */
  private static long[] lock(int type, long position) {
    return new long[] {type, position, 1, 0};
  }

  private long fcntl(int command, long[] lock) {
    return Libc.FCNTL.call(lock, 2, descriptor, command, 0);
  }

  /** The file's size, or -1 if it is not a regular file. */
  public long size() throws IOException {
    Status status = status();
    return status.isRegular ? status.size : -1;
  }

  /** Whether the path still names this very file, and not through a link. */
  boolean isAtPath() throws IOException {
    Status own = status();
    try {
      return status(AT_FDCWD, path.toString(), AT_SYMLINK_NOFOLLOW).isSameFile(own);
    } catch (NoSuchFileException gone) {
      return false;
    }
  }

  private record Status(boolean isRegular, long inode, long size, long device) {
    boolean isSameFile(Status other) {
      return inode == other.inode && device == other.device;
    }
  }

  private Status status() throws IOException {
    return status(descriptor, "", AT_EMPTY_PATH);
  }

  /** Unlike {@code struct stat}, {@code struct statx} is the same on every architecture. */
  private Status status(int directory, String name, int flags) throws IOException {
    long[] statx = new long[32];
    try (Arena arena = Arena.ofConfined()) {
      check(Libc.STATX.call(statx, 4, directory, name(arena, name), flags, STATX_BASIC_STATS, 0));
    }
    // The type in stx_mode is S_IFREG; stx_ino; stx_size; stx_dev_major with stx_dev_minor.
    return new Status(((statx[3] >>> 32) & 0xF000) == 0x8000, statx[4], statx[5], statx[17]);
  }

  /** The room in the file system, as far as it tells. */
  long freeBytes() {
    long[] statvfs = new long[16]; // Words 1 to 3 are f_frsize, f_blocks and f_bfree.
    boolean known = Libc.FSTATVFS.call(statvfs, 1, descriptor, 0) == 0 && statvfs[2] != 0;
    return known ? statvfs[1] * statvfs[3] : Long.MAX_VALUE;
  }

  /** Reads a word. What lies beyond the end of the file counts as 0. */
  long read(long position) throws IOException {
    long[] word = {0};
    check(Libc.PREAD.call(word, 1, descriptor, 0, Long.BYTES, position));
    return word[0];
  }

  void write(long position, long... words) throws IOException {
    check(Libc.PWRITE.call(words, 1, descriptor, 0, (long) words.length * Long.BYTES, position));
  }

  /** Returns the result of a call on this file, or throws its error. */
  long check(long result) throws IOException {
    if (result >= 0) {
      return result;
    }
    String file = path.toString();
    String reason = Libc.describe(-result);
    throw switch ((int) -result) {
      case Libc.ENOENT -> new NoSuchFileException(file, null, reason);
      case Libc.EACCES -> new AccessDeniedException(file, null, reason);
      case Libc.EEXIST -> new FileAlreadyExistsException(file, null, reason);
      case Libc.ENOSPC, Libc.EDQUOT -> new NoSpace(file, reason);
      default -> new FileSystemException(file, null, reason);
    };
  }

  /** The file system, or the user's quota, is used up. */
  static final class NoSpace extends FileSystemException {
    private static final long serialVersionUID = 1;

    NoSpace(String file, String reason) {
      super(file, null, reason);
    }
  }

  private static long name(Arena arena, String name) {
    byte[] bytes = name.getBytes(Charset.forName(System.getProperty("native.encoding", "UTF-8")));
    return arena
        .allocateFrom(ValueLayout.JAVA_BYTE, Arrays.copyOf(bytes, bytes.length + 1))
        .address();
  }

  /** Call it once: the number may then stand for another file. */
  @Override
  public void close() {
    unlock();
    Libc.CLOSE.call(descriptor);
  }
}
