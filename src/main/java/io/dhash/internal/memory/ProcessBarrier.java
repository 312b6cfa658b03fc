package io.dhash.internal.memory;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * The heavy half of an asymmetric fence: makes every thread of the process pass a full fence. The
 * light half is a thread's plain order of instructions, and costs nothing.
 *
 * <p>On Linux this is {@code membarrier(2)}, which interrupts the cores that are running the
 * process and takes some microseconds. Elsewhere, or if that call is refused, it closes a shared
 * arena. To do that safely the JVM stops each thread in turn, which takes longer.
 */
public final class ProcessBarrier {
  // The commands of membarrier, from Linux 4.14 on.
  private static final long PRIVATE_EXPEDITED = 1 << 3;
  private static final long REGISTER_PRIVATE_EXPEDITED = 1 << 4;

  /** Null where the call cannot be used. Registering takes some milliseconds, once. */
  private static final @Nullable MethodHandle MEMBARRIER = Region.mayUseLinux() ? register() : null;

  private ProcessBarrier() {}

  /**
   * Initializes this class. A writer might otherwise do so with its stack or the Java heap used up,
   * and a class whose initializer has failed can never be used.
   */
  public static void prepare() {}

  /**
   * Returns once each other thread has passed a full fence that began after this call did. So the
   * thread's earlier stores are visible to the caller, and its later loads see the caller's stores.
   */
  public static void await() {
    if (MEMBARRIER == null || !call(MEMBARRIER, PRIVATE_EXPEDITED)) {
      Arena.ofShared().close();
    }
  }

  @SuppressWarnings("restricted")
  private static @Nullable MethodHandle register() {
    // The C library has no function of that name, so it is called by its number.
    long number =
        switch (System.getProperty("os.arch", "")) {
          case "amd64" -> 324;
          case "aarch64" -> 283;
          case "ppc64le" -> 365;
          default -> -1;
        };
    Linker linker = Linker.nativeLinker();
    MethodHandle syscall =
        linker.downcallHandle(
            linker.defaultLookup().findOrThrow("syscall"),
            FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
            Linker.Option.firstVariadicArg(1));
    MethodHandle membarrier = MethodHandles.insertArguments(syscall, 0, number);
    return call(membarrier, REGISTER_PRIVATE_EXPEDITED) ? membarrier : null;
  }

  private static boolean call(MethodHandle membarrier, long command) {
    try {
      return (long) membarrier.invokeExact(command, /* flags */ 0L, /* cpu */ 0L) == 0;
    } catch (Throwable e) {
      throw Linux.rethrow(e);
    }
  }
}
