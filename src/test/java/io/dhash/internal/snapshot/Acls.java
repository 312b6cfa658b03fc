package io.dhash.internal.snapshot;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.StringJoiner;

/**
 * Sets and shows POSIX ACLs without the library's code. They are written as in {@code setfacl},
 * with octal rights: {@code u::6 u:4001:4 g::0 m::4 o::0}.
 */
final class Acls {
  /**
   * The letter for each bit of an entry's tag. The second "u" and "g" are a named user and a named
   * group.
   */
  private static final String TAGS = "uuggmo";

  private static final int NO_ID = -1;

  private Acls() {}

  /** Sets the "access" or the "default" ACL, or skips the test if the file system has none. */
  static void set(Path path, String kind, String acl) {
    String[] entries = acl.split(" ", -1);
    ByteBuffer value = ByteBuffer.allocate(4 + 8 * entries.length).order(LITTLE_ENDIAN).putInt(2);
    for (String entry : entries) {
      String[] parts = entry.split(":", -1);
      boolean named = !parts[1].isEmpty();
      value.putShort((short) ((named ? 2 : 1) << TAGS.indexOf(parts[0])));
      value.putShort(Short.parseShort(parts[2])).putInt(named ? Integer.parseInt(parts[1]) : NO_ID);
    }
    assumeTrue(call("setxattr", path, kind, value.array()) == 0, "this file system has no ACLs");
  }

  static String of(Path path) throws IOException {
    byte[] bytes = new byte[1024];
    int length = call("getxattr", path, "access", bytes);
    if (length < 0) {
      int mode = (int) Files.getAttribute(path, "unix:mode");
      return "u::%d g::%d o::%d".formatted((mode >> 6) & 7, (mode >> 3) & 7, mode & 7);
    }
    StringJoiner acl = new StringJoiner(" ");
    ByteBuffer value = ByteBuffer.wrap(bytes, 4, length - 4).order(LITTLE_ENDIAN);
    while (value.hasRemaining()) {
      char tag = TAGS.charAt(Integer.numberOfTrailingZeros(value.getShort()));
      short rights = value.getShort();
      int id = value.getInt();
      acl.add(tag + ":" + (id == NO_ID ? "" : String.valueOf(id)) + ":" + rights);
    }
    return acl.toString();
  }

  @SuppressWarnings("restricted")
  private static int call(String function, Path path, String kind, byte[] value) {
    Linker linker = Linker.nativeLinker();
    var signature = FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, ADDRESS, JAVA_LONG, JAVA_INT);
    var handle = linker.downcallHandle(linker.defaultLookup().findOrThrow(function), signature);
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment name = arena.allocateFrom(path.toString());
      MemorySegment attribute = arena.allocateFrom("system.posix_acl_" + kind);
      MemorySegment copy = arena.allocateFrom(JAVA_BYTE, value);
      int result = (int) handle.invokeExact(name, attribute, copy, copy.byteSize(), 0);
      MemorySegment.ofArray(value).copyFrom(copy);
      return result;
    } catch (Throwable e) {
      throw new AssertionError(e);
    }
  }
}
