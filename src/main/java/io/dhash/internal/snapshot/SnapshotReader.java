package io.dhash.internal.snapshot;

import io.dhash.internal.hash.Words;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.zip.CRC32C;

/**
 * Streams a snapshot. It hands out no byte before its block's checksum has passed, and checks every
 * count and length against the size of the file, since a checksum can be forged.
 */
public final class SnapshotReader implements Closeable {
  private final Path path;
  private final ByteBuffer header = Format.buffer(Format.HEADER_BYTES);
  private final ByteBuffer block = Format.buffer(Format.BLOCK_BYTES + Format.CHECKSUM_BYTES);
  private final byte[] word = new byte[Long.BYTES];
  private final CRC32C checksum = new CRC32C();
  private final FileChannel channel;

  /** The bytes of the body that are not yet in {@link #block}. */
  private long unread;

  public SnapshotReader(Path path, Kind kind) throws IOException {
    this.path = path;
    // Opening a pipe could wait for ever.
    if (!Files.readAttributes(path, BasicFileAttributes.class).isRegularFile()) {
      throw refusal("is not a dhash snapshot: it is not a regular file");
    }
    this.channel = FileChannel.open(path);
    try {
      readHeader(kind);
    } catch (IOException | RuntimeException failure) {
      channel.close();
      throw failure;
    }
    block.limit(0);
  }

  private void readHeader(Kind kind) throws IOException {
    long size = channel.size();
    fill(header.limit((int) Math.min(size, Format.HEADER_BYTES)));
    header.clear();
    if (header.getLong(Format.MAGIC) != Format.MAGIC_VALUE) {
      throw refusal(
          size < Long.BYTES
              ? "is truncated, or not a dhash snapshot: it has only " + size + " bytes"
              : "is not a dhash snapshot: it lacks the magic number");
    }
    long version = Integer.toUnsignedLong(header.getInt(Format.VERSION));
    if (version > Format.CURRENT_VERSION) {
      throw refusal(
          "has format version %d, which is newer than this library's %d"
              .formatted(version, Format.CURRENT_VERSION));
    }
    if (size < Format.HEADER_BYTES) {
      throw refusal("is truncated: it ends inside its header");
    }
    if (header.getInt(Format.HEADER_CHECKSUM) != Format.checksumOf(header) || version == 0) {
      throw refusal("is damaged: its header fails its checksum, or has no version");
    }
    if (header.getInt(Format.KIND) != kind.code) {
      throw refusal("is a snapshot of another kind of map, and not of a " + kind.mapName);
    }
    unread = header.getLong(Format.BODY_BYTES);
    if (unread < 0 || unread > size || Format.fileBytes(unread) > size) {
      throw refusal("is truncated: its " + size + " bytes are fewer than its header says");
    }
    if (Format.fileBytes(unread) < size) {
      throw refusal("is damaged: it has bytes after its end");
    }
    if (entries() < 0 || entries() > unread / kind.minEntryBytes) {
      throw refusal("is damaged: it claims more entries than it has room for");
    }
  }

  /**
   * How many entries follow. The constructor has checked that the file is large enough for them.
   */
  public long entries() {
    return header.getLong(Format.ENTRIES);
  }

  /** Reads a key or value of a snapshot of longs, in which no long straddles two blocks. */
  public long readLong() throws IOException {
    requireLeft(Long.BYTES);
    if (!block.hasRemaining()) {
      nextBlock();
    }
    return block.getLong();
  }

  /** Reads a 32-bit length, and throws unless it is from 0 to {@code max}. */
  public int readLength(int max) throws IOException {
    int length = (int) Words.at(readBytes(word, Integer.BYTES), 0);
    if (length < 0 || length > max) {
      throw refusal("is damaged: it gives a length of " + length + ", where the limit is " + max);
    }
    return length;
  }

  /** Reads into the start of {@code reusable}, or of a new array if that is too short. */
  public byte[] readBytes(byte[] reusable, int length) throws IOException {
    requireLeft(length);
    byte[] bytes = length <= reusable.length ? reusable : new byte[length];
    for (int done = 0, run; done < length; done += run) {
      if (!block.hasRemaining()) {
        nextBlock();
      }
      run = Math.min(length - done, block.remaining());
      block.get(bytes, done, run);
    }
    return bytes;
  }

  /**
   * Checks that the body has ended, and is the one that the header describes. Call it after the
   * last entry.
   */
  public void finish() throws IOException {
    if (unread + block.remaining() != 0) {
      throw refusal("is damaged: it has bytes after its last entry");
    }
    if (header.getInt(Format.BODY_CHECKSUM) != (int) checksum.getValue()) {
      throw refusal("is damaged: its header has the checksum of another body");
    }
  }

  /** Returns an exception whose message is the file's name followed by {@code problem}. */
  public IOException refusal(String problem) {
    return new IOException(path + " " + problem);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private void requireLeft(int bytes) throws IOException {
    if (bytes > unread + block.remaining()) {
      throw refusal("is damaged: an entry runs past its end");
    }
  }

  private void nextBlock() throws IOException {

    int length = (int) Math.min(unread, Format.BLOCK_BYTES);
    fill(block.clear().limit(length + Format.CHECKSUM_BYTES));
    checksum.update(block.slice(0, length));
    if (block.getInt(length) != (int) checksum.getValue()) {
      throw refusal(
          "is damaged: the block before byte " + channel.position() + " fails its checksum");
    }
    block.position(0).limit(length);
    unread -= length;
  }

  private void fill(ByteBuffer buffer) throws IOException {
    while (buffer.hasRemaining()) {
      if (channel.read(buffer) < 0) {
        throw refusal("is truncated: it became shorter while it was read");
      }
    }
  }
}
