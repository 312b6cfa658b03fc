package io.dhash.internal.memory;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Checks that the JVM grants native access, and borrows its cleaner thread. */
@SuppressWarnings("restricted")
public final class NativeAccess {
  private NativeAccess() {}

  /**
   * Throws unless this module may use native memory. Call it before any class that holds a
   * restricted handle is initialized. If such an initializer failed, later uses of the class would
   * throw a {@code NoClassDefFoundError} that does not say what to do.
   */
  public static void check() {
    try {
      var _ = MemorySegment.NULL.reinterpret(0);
    } catch (IllegalCallerException denied) {
      Module module = NativeAccess.class.getModule();
      String name = module.isNamed() ? module.getName() : "ALL-UNNAMED";
      throw new IllegalCallerException(
          "dhash needs native access: start the JVM with --enable-native-access=" + name, denied);
    }
  }

  /**
   * Returns a token, and runs {@code action} once the token is unreachable. This borrows the JDK's
   * cleaner thread: a {@code Cleaner} of our own would keep a thread alive after the last close.
   */
  public static Object whenUnreachable(Runnable action) {
    return MemorySegment.NULL.reinterpret(0, Arena.ofAuto(), _ -> action.run());
  }
}
