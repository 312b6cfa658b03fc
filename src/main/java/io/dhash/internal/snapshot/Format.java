package io.dhash.internal.snapshot;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/**
 * The layout of a snapshot: a header, and then the <em>body</em> of entries, cut into blocks with a
 * checksum after each. All blocks but the last are full, so the body's length in the header is
 * enough to find every block.
 */
final class Format {
  /** "DHASHSNP" in ASCII. */
  static final long MAGIC_VALUE = 0x504E534853414844L;

  static final int CURRENT_VERSION = 1;

  // The offsets in the header. Every later version must keep the first two fields.
  static final int MAGIC = 0;
  static final int VERSION = 8;
  static final int KIND = 12;
  static final int ENTRIES = 16;
  static final int BODY_BYTES = 24;
  static final int BODY_CHECKSUM = 32;
  static final int HEADER_CHECKSUM = 36;
  static final int HEADER_BYTES = 40;

  /**
   * Large enough that the cost of a system call is negligible, and small enough to stay in the
   * cache.
   */
  static final int BLOCK_BYTES = 256 * 1024;

  static final int CHECKSUM_BYTES = Integer.BYTES;

  private Format() {}

  static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  static int checksumOf(ByteBuffer header) {
    CRC32C checksum = new CRC32C();
    checksum.update(header.slice(0, HEADER_CHECKSUM));
    return (int) checksum.getValue();
  }

  /**
   * The size of a file whose body has this many bytes. It is also where the block after them
   * starts.
   */
  static long fileBytes(long bodyBytes) {
    return HEADER_BYTES + bodyBytes + Math.ceilDiv(bodyBytes, BLOCK_BYTES) * CHECKSUM_BYTES;
  }
}
