package io.dhash;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.dhash.testing.CTools;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A {@code dhash_map} with one {@code dhash_reader}, in the tests' JVM, through bridge.c. */
@SuppressWarnings("restricted")
final class CLibrary implements Outsider.Reader {
  private static final Map<String, MethodHandle> FUNCTIONS = new ConcurrentHashMap<>();
  private static SymbolLookup library;

  private final Arena arena = Arena.ofAuto();
  private final MemorySegment word = arena.allocate(JAVA_LONG);
  final long map = newStructure();
  final long reader = newStructure();

  static CLibrary attach(long address) {
    CLibrary c = new CLibrary();
    return c.register(call("attach", c.map, address));
  }

  static CLibrary attach(Path file) {
    CLibrary c = new CLibrary();
    return c.register(call("attach_file", c.map, c.arena.allocateFrom(file.toString()).address()));
  }

  private CLibrary register(long attachResult) {
    check(attachResult);
    check(call("register", map, reader));
    return this;
  }

  long newStructure() {
    return arena.allocate(call("sizeof"), Long.BYTES).address();
  }

  long pointerTo(byte[] bytes) {
    return arena.allocateFrom(JAVA_BYTE, bytes).address();
  }

  /** Calls a function of dhash.h by its name without the prefix. */
  static long call(String name, long... arguments) {
    MethodHandle function = FUNCTIONS.computeIfAbsent(name, CLibrary::link);
    long[] a = Arrays.copyOf(arguments, 6);
    try {
      return (long) function.invokeExact(a[0], a[1], a[2], a[3], a[4], a[5]);
    } catch (Throwable e) {
      throw new LinkageError(name, e);
    }
  }

  /** Like {@link #call}, but returns the message that {@code dhash_strerror} has for the result. */
  static String tell(String name, long... arguments) {
    return message(call(name, arguments));
  }

  private static synchronized MethodHandle link(String name) {
    if (library == null) {
      library = SymbolLookup.libraryLookup(Path.of(CTools.build("libbridge.so")), Arena.global());
    }
    return Linker.nativeLinker()
        .downcallHandle(
            library.findOrThrow("c_" + name),
            FunctionDescriptor.of(
                JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG));
  }

  private static String message(long result) {
    return MemorySegment.ofAddress(call("strerror", result)).reinterpret(256).getString(0);
  }

  /** Returns whether the result is {@code DHASH_OK}, and throws if it is an error. */
  private static boolean check(long result) {
    if (result < 0) {
      throw new IllegalStateException(message(result));
    }
    return result == 0;
  }

  /** Like {@link #get(long)}, but the reader stays online. */
  Long getOnline(long key) {
    return check(call("get", reader, key, word.address())) ? word.get(JAVA_LONG, 0) : null;
  }

  /**
   * Looks the key up twice, since a reader that was idle takes the fast path only the second time.
   */
  @Override
  public Long get(long key) {
    try {
      Long first = getOnline(key);
      Long second = getOnline(key);
      return first == null ? null : second;
    } finally {
      call("idle", reader);
    }
  }

  @Override
  public byte[] get(byte[] key) {
    try (Arena scratch = Arena.ofConfined()) {
      long keyAt = scratch.allocateFrom(JAVA_BYTE, key).address();
      for (long room = 64; ; room = word.get(JAVA_LONG, 0)) {
        MemorySegment value = scratch.allocate(room);
        long result =
            call("get_bytes", reader, keyAt, key.length, value.address(), room, word.address());
        if (result >= 0 || !message(result).contains("longer than the buffer")) {
          return check(result) ? value.asSlice(0, word.get(JAVA_LONG, 0)).toArray(JAVA_BYTE) : null;
        }
      }
    } finally {
      call("idle", reader);
    }
  }

  /** Reads twice, as {@link #get(long)} does, and passes on whatever C has done to the buffer. */
  @Override
  public boolean get(long key, MemorySegment record) {
    try (Arena scratch = Arena.ofConfined()) {
      long size = record.byteSize();
      MemorySegment buffer = scratch.allocate(size).copyFrom(record);
      long first = call("get_record", reader, key, buffer.address(), size);
      long second = call("get_record", reader, key, buffer.address(), size);
      record.copyFrom(buffer);
      return check(first) && check(second);
    } finally {
      call("idle", reader);
    }
  }

  /** Returns the message for the result of {@code dhash_check_field}. */
  String checkField(String name, int type, long offset) {
    return tell("check_field", map, arena.allocateFrom(name).address(), type, offset);
  }

  @Override
  public boolean isOwnerAlive() {
    return call("owner_status", map) == 0;
  }

  @Override
  public void close() {
    call("unregister", reader);
    call("detach", map);
  }
}
