package io.dhash.internal.memory;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;
import java.util.Locale;

/**
 * The C library's functions for files, with their error numbers. On the architectures of {@link
 * Linux#isPresent}, six arguments of any integer type travel alike, so one handle calls them all.
 *
 * <p>A function that the C library lacks fails with ENOSYS, so that the others still work. glibc
 * has {@code statx} only from 2.28 on, and musl from 1.2.5.
 */
enum Libc {
  OPEN,
  CLOSE,
  FCNTL,
  FCHMOD,
  FSYNC,
  LGETXATTR,
  LSETXATTR,
  LREMOVEXATTR,
  FTRUNCATE,
  FALLOCATE,
  FSTATFS,
  STATX,
  PREAD,
  PWRITE,
  MMAP,
  MUNLOCK,
  STRERROR;

  static final int ENOENT = 2;
  static final int EAGAIN = 11;
  static final int EACCES = 13;
  static final int EEXIST = 17;
  static final int ENOSPC = 28;
  static final int EDQUOT = 122;

  private static final int EINTR = 4;
  private static final int ENOSYS = 38;

  /** The third argument of {@code open} and {@code fcntl} is variadic. */
  @SuppressWarnings("restricted")
  private static final MethodHandle CALL =
      Linker.nativeLinker()
          .downcallHandle(
              FunctionDescriptor.of(
                  JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
              Linker.Option.captureCallState("errno"),
              Linker.Option.firstVariadicArg(2));

  /** It is 0 if the C library has no function of this name. */
  private final long address =
      Linker.nativeLinker()
          .defaultLookup()
          .find(name().toLowerCase(Locale.ROOT))
          .map(MemorySegment::address)
          .orElse(0L);

  boolean exists() {
    return address != 0;
  }

  /** Returns the function's result, or minus its error number. An interrupted call is repeated. */
  long call(long... arguments) {
    if (!exists()) {
      return -ENOSYS;
    }
    long[] a = Arrays.copyOf(arguments, 6);
    MemorySegment function = MemorySegment.ofAddress(address);
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment errno = arena.allocate(Linker.Option.captureStateLayout());
      while (true) {
        long result = (long) CALL.invokeExact(function, errno, a[0], a[1], a[2], a[3], a[4], a[5]);
        if (this == STRERROR || (int) result != -1) {
          return this == STRERROR || this == MMAP ? result : (int) result;
        }
        int error = errno.get(JAVA_INT, 0);
        // Linux frees a descriptor even when its close is interrupted.
        if (error != EINTR || this == CLOSE) {
          return -error;
        }
      }
    } catch (Throwable e) {
      throw Linux.rethrow(e);
    }
  }

  /**
   * Like {@link #call}, for a function that takes a pointer to a structure. The argument at {@code
   * position} is replaced by that pointer, and what the function writes there is copied back.
   */
  long call(long[] structure, int position, long... arguments) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment copy = arena.allocateFrom(JAVA_LONG, structure);
      long[] all = arguments.clone();
      all[position] = copy.address();
      long result = call(all);
      MemorySegment.copy(copy, JAVA_LONG, 0, structure, 0, structure.length);
      return result;
    }
  }

  @SuppressWarnings("restricted")
  static String describe(long error) {
    return MemorySegment.ofAddress(STRERROR.call(error)).reinterpret(Long.MAX_VALUE).getString(0);
  }
}
