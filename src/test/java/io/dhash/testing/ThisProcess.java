package io.dhash.testing;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.SymbolLookup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Phaser;

/** What Linux says of this process, and the C functions that change it. */
public final class ThisProcess {
  private ThisProcess() {}

  /** A figure of {@code /proc/self/status}, such as VmSize, in bytes. */
  public static long bytesOf(String figure) {
    return lines("status").stream()
        .filter(line -> line.startsWith(figure + ":"))
        .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
        .findFirst()
        .orElseThrow();
  }

  /** The lines of a file in {@code /proc/self}. */
  public static List<String> lines(String name) {
    try {
      return Files.readAllLines(Path.of("/proc/self", name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The permissions of the mapping at an address, such as "r--p", or "" if there is none. */
  public static String permissionsAt(long address) {
    return lines("maps").stream()
        .map(line -> line.split("[- ]", 3))
        .filter(fields -> Long.compareUnsigned(Long.parseUnsignedLong(fields[0], 16), address) <= 0)
        .filter(fields -> Long.compareUnsigned(address, Long.parseUnsignedLong(fields[1], 16)) < 0)
        .map(fields -> fields[2].substring(0, 4))
        .findFirst()
        .orElse("");
  }

  /** Calls a function of the C library. */
  public static int call(String function, long... arguments) {
    return call(Linker.nativeLinker().defaultLookup(), function, arguments);
  }

  /** Calls a C function that takes integers or pointers, and returns an {@code int}. */
  @SuppressWarnings("restricted")
  public static int call(SymbolLookup library, String function, long... arguments) {
    MemoryLayout[] words = new MemoryLayout[arguments.length];
    Arrays.fill(words, JAVA_LONG);
    try {
      return (int)
          Linker.nativeLinker()
              .downcallHandle(library.findOrThrow(function), FunctionDescriptor.of(JAVA_INT, words))
              .invokeWithArguments(Arrays.stream(arguments).boxed().toList());
    } catch (Throwable e) {
      throw new LinkageError(function, e);
    }
  }

  /** Fails unless the JVM can still run this many more threads at once. */
  public static void startThreads(int count) {
    Phaser allRunning = new Phaser(count);
    Actor.inParallel(count, _ -> allRunning.arriveAndAwaitAdvance());
  }
}
