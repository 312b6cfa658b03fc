package io.dhash.internal.memory;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Set;

/**
 * Inspects the access control list of a file on NFSv4, which takes the place of a {@link PosixAcl}
 * there. A server that supports such lists shows one for every file, so having one means nothing.
 */
final class Nfs4Acl {
  /** Linux shows the list as this extended attribute, in the big-endian encoding of RFC 7530. */
  static final String ATTRIBUTE = "system.nfs4_acl";

  /** The server derives a file's mode from the entries for these three. */
  private static final Set<String> CLASSES_OF_THE_MODE = Set.of("OWNER@", "GROUP@", "EVERYONE@");

  /** An entry starts with its type, its flags and its rights. Then comes whom it applies to. */
  private static final int BYTES_BEFORE_NAME = 3 * Integer.BYTES;

  private Nfs4Acl() {}

  /**
   * Whether the file's mode tells who has access, because no entry names a user or a group. It
   * returns false for a value that it cannot parse.
   */
  static boolean isCoveredByMode(byte[] value) {
    ByteBuffer bytes = ByteBuffer.wrap(value);
    try {
      for (int entries = bytes.getInt(); entries != 0; entries--) {
        bytes.position(bytes.position() + BYTES_BEFORE_NAME);
        if (!CLASSES_OF_THE_MODE.contains(readName(bytes))) {
          return false;
        }
      }
      return true;
    } catch (BufferUnderflowException | IllegalArgumentException malformed) {
      return false;
    }
  }

  /** A name is its length, its bytes, and padding up to a multiple of four bytes. */
  private static String readName(ByteBuffer bytes) {
    int length = bytes.getInt();
    int start = bytes.position();
    ByteBuffer name = bytes.duplicate().limit(start + length).position(start);
    bytes.position((int) MappedRegion.alignUp(name.limit(), Integer.BYTES));
    return StandardCharsets.UTF_8.decode(name).toString();
  }
}
