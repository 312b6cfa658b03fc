package io.dhash.internal.memory;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.util.Set;

/**
 * The Linux calls that reserve address space and hand pages back. Unlike those of {@link Libc},
 * they report no error number, and so need no memory for one when the process is at a limit.
 */
final class Linux {
  static final int PROT_NONE = 0;
  static final int PROT_READ = 0x1;
  static final int PROT_READ_WRITE = 0x3;
  static final int MAP_SHARED = 0x1;
  static final int MAP_FIXED = 0x10;
  static final int MADV_DONTFORK = 10;
  static final int MADV_HUGEPAGE = 14;
  static final int MADV_NOHUGEPAGE = 15;
  static final int MADV_WIPEONFORK = 18;
  static final int MADV_POPULATE_WRITE = 23;
  static final int MAP_PRIVATE_ANONYMOUS = 0x22;

  private static final int MADV_RANDOM = 1;
  private static final int MADV_DONTNEED = 4;
  private static final int MADV_DONTDUMP = 16;
  private static final int MADV_DONTNEED_LOCKED = 24;
  private static final String ARCH = System.getProperty("os.arch", "");

  /** The one flag whose value differs among the architectures that {@link #isPresent} accepts. */
  private static final int MAP_NORESERVE = ARCH.equals("ppc64le") ? 0x40 : 0x4000;

  private Linux() {}

  static boolean isPresent() {
    return System.getProperty("os.name", "").equals("Linux")
        && Set.of("amd64", "aarch64", "ppc64le").contains(ARCH);
  }

  static int pageSize() {
    try {
      return (int) Calls.GETPAGESIZE.invokeExact();
    } catch (Throwable e) {
      throw rethrow(e);
    }
  }

  /** Reserves address space, which is zeroed memory once it is accessible. Returns 0 on failure. */
  static long reserve(long bytes) {
    try {
      int flags = MAP_PRIVATE_ANONYMOUS | MAP_NORESERVE;
      long address = (long) Calls.MMAP.invokeExact(0L, bytes, PROT_NONE, flags, -1, 0L);
      return address == -1 ? 0 : address;
    } catch (Throwable e) {
      throw rethrow(e);
    }
  }

  /**
   * Puts a read-only mapping of zeros in place of part of a reservation, and so frees its pages and
   * page tables. Linux swaps the two under the lock that page faults wait for, so other threads
   * never find a gap. It checks the limits of the process before it removes the old mapping.
   */
  static boolean replaceWithZeros(long address, long bytes) {
    try {
      int flags = MAP_PRIVATE_ANONYMOUS | MAP_NORESERVE | MAP_FIXED;
      return (long) Calls.MMAP.invokeExact(address, bytes, PROT_READ, flags, -1, 0L) == address;
    } catch (Throwable e) {
      throw rethrow(e);
    }
  }

  static boolean protect(long address, long bytes, int protection) {
    try {
      return (int) Calls.MPROTECT.invokeExact(address, bytes, protection) == 0;
    } catch (Throwable e) {
      throw rethrow(e);
    }
  }

  static boolean unmap(long address, long bytes) {
    try {
      return (int) Calls.MUNMAP.invokeExact(address, bytes) == 0;
    } catch (Throwable e) {
      throw rethrow(e);
    }
  }

  /** At the limit of mappings, an unmapping that splits one fails. The pages at least can go. */
  static void unmapOrDiscard(long address, long bytes) {
    if (!unmap(address, bytes)) {
      discard(address, bytes);
    }
  }

  static boolean advise(long address, long bytes, int advice) {
    try {
      return (int) Calls.MADVISE.invokeExact(address, bytes, advice) == 0;
    } catch (Throwable e) {
      throw rethrow(e);
    }
  }

  /** Drops private pages. Before Linux 5.18, this fails for those that are locked in memory. */
  static boolean discard(long address, long bytes) {
    return advise(address, bytes, MADV_DONTNEED) || advise(address, bytes, MADV_DONTNEED_LOCKED);
  }

  /** For a mapped file: reading ahead, or a core dump, would fill its holes with pages. */
  static void adviseSparse(long address, long bytes) {
    advise(address, bytes, MADV_RANDOM);
    advise(address, bytes, MADV_DONTDUMP);
  }

  static RuntimeException rethrow(Throwable e) {
    if (e instanceof Error error) {
      throw error;
    }
    return new IllegalStateException("a system call could not be made", e);
  }

  /** Linked on first use, so that other systems never look these symbols up. */
  private static final class Calls {
    static final MethodHandle GETPAGESIZE = link("getpagesize", FunctionDescriptor.of(JAVA_INT));
    static final MethodHandle MMAP =
        link(
            "mmap",
            FunctionDescriptor.of(
                JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG));
    static final MethodHandle MUNMAP =
        link("munmap", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG));
    static final MethodHandle MPROTECT =
        link("mprotect", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT));
    static final MethodHandle MADVISE =
        link("madvise", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT));

    @SuppressWarnings("restricted")
    private static MethodHandle link(String name, FunctionDescriptor signature) {
      Linker linker = Linker.nativeLinker();
      return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), signature);
    }
  }
}
