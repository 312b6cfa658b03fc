package io.dhash.internal.memory;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A Linux file descriptor, open for reading and writing.
 *
 * <p>It can lock one byte of the file. The lock belongs to an open file description (an OFD lock),
 * which the JDK does not offer. Unlike a classic lock, it also excludes other descriptions in the
 * same process, and survives when those are closed. The kernel drops it when nothing refers to the
 * description any more, as when the process dies.
 *
 * <p>A child of {@code fork} inherits every descriptor, and would keep the lock of a dead parent.
 * So the lock is taken on a second description, whose descriptor is closed at once. What keeps it
 * alive is a mapping that children do not inherit. That works only on some file systems. On the
 * others the lock is on the ordinary descriptor, and a child does keep it.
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

  /**
   * The file systems on which a mapping keeps its open file description alive, by the type that
   * {@code fstatfs} reports: tmpfs, ext4, XFS, Btrfs and ZFS. One that is stacked on another, such
   * as overlayfs, maps the file underneath instead, and would lose the lock. Trying it out is not
   * reliable, since a process that is being spawned holds a copy of the descriptor for a moment.
   */
  private static final Set<Long> MAPPING_KEEPS_LOCK =
      Set.of(0x01021994L, 0xEF53L, 0x58465342L, 0x9123683EL, 0x2FC12FC1L);

  private final Path path;
  private final int descriptor;

  private final AtomicReference<@Nullable HeldLock> held = new AtomicReference<>();

  /** The byte that this object has locked, and how to unlock it. */
  private record HeldLock(long position, Runnable release) {}

  private OpenFile(Path path, int flags) throws IOException {
    if (!Region.mayUseLinux()) {
      throw MappedRegion.unsupported();
    }
    // Checked before the file is made, since it could not be removed safely without statx.
    if (!Libc.STATX.exists()) {
      throw new UnsupportedOperationException(
          "a map in a shared file needs a C library with statx: glibc 2.28, musl 1.2.5 or later");
    }
    this.path = path;
    try (Arena arena = Arena.ofConfined()) {
      descriptor = (int) check(Libc.OPEN.call(PathName.allocate(arena, path), flags, OWNER_ONLY));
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
   * Locks a byte, or returns false if someone else has it. An object holds one lock at a time.
   *
   * @throws NoSuchFileException if it has to open the path again, and finds this file gone
   */
  public boolean tryLock(long position) throws IOException {
    if (MAPPING_KEEPS_LOCK.contains(fileSystem().type)) {
      return tryLockThroughMapping(position);
    }
    if (!tryLockDescriptor(position)) {
      return false;
    }
    held.set(new HeldLock(position, () -> fcntl(F_OFD_SETLK, lock(F_UNLCK, position))));
    return true;
  }

  private boolean tryLockThroughMapping(long position) throws IOException {
    try (OpenFile holder = open(path)) {
      if (!holder.status().isSameFile(status())) {
        throw new NoSuchFileException(path.toString(), null, "it has just been replaced");
      }
      if (!holder.tryLockDescriptor(position)) {
        return false;
      }
      // Linux rounds the length up to a page, which nothing reads.
      long page =
          check(Libc.MMAP.call(0, 1, Linux.PROT_NONE, Linux.MAP_SHARED, holder.descriptor, 0));
      Linux.advise(page, 1, Linux.MADV_DONTFORK);
      held.set(new HeldLock(position, () -> Linux.unmap(page, 1)));
      return true;
    }
  }

  private boolean tryLockDescriptor(long position) throws IOException {
    long result = fcntl(F_OFD_SETLK, lock(F_WRLCK, position));
    return result != -Libc.EAGAIN && result != -Libc.EACCES && check(result) == 0;
  }

  /** Drops the lock, if this holds one. */
  void unlock() {
    HeldLock own = held.getAndSet(null);
    if (own != null) {
      own.release.run();
    }
  }

  /** Whether anyone, this object included, has the byte locked. An error counts as locked. */
  public boolean isLocked(long position) {
    // The kernel does not report a lock to the descriptor that holds it.
    HeldLock own = held.get();
    if (own != null && own.position == position) {
      return true;
    }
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
    try (Arena arena = Arena.ofConfined()) {
      return status(AT_FDCWD, PathName.allocate(arena, path), AT_SYMLINK_NOFOLLOW).isSameFile(own);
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
    try (Arena arena = Arena.ofConfined()) {
      return status(descriptor, arena.allocateFrom("").address(), AT_EMPTY_PATH);
    }
  }

  /** Unlike {@code struct stat}, {@code struct statx} is the same on every architecture. */
  private Status status(int directory, long name, int flags) throws IOException {
    long[] statx = new long[32];
    check(Libc.STATX.call(statx, 4, directory, name, flags, STATX_BASIC_STATS, 0));
    // Word 3 holds stx_mode, whose type must be S_IFREG. Words 4 and 5 are stx_ino and stx_size,
    // and word 17 is stx_dev_major with stx_dev_minor.
    return new Status(((statx[3] >>> 32) & 0xF000) == 0x8000, statx[4], statx[5], statx[17]);
  }

  /** The room in the file system, or {@code Long.MAX_VALUE} if it does not tell. */
  long freeBytes() {
    return fileSystem().freeBytes;
  }

  private record FileSystemStatus(long type, long freeBytes) {}

  /** A call that fails leaves zeros, which read as an unknown type and an unknown size. */
  private FileSystemStatus fileSystem() {
    long[] statfs = new long[16]; // Words 0, 2, 3 and 9 are f_type, f_blocks, f_bfree and f_frsize.
    Libc.FSTATFS.call(statfs, 1, descriptor, 0);
    return new FileSystemStatus(statfs[0], statfs[2] == 0 ? Long.MAX_VALUE : statfs[3] * statfs[9]);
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

  /** Call it once: the number may then stand for another file. */
  @Override
  public void close() {
    unlock();
    Libc.CLOSE.call(descriptor);
  }
}
