package io.dhash.internal.snapshot;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Writes a snapshot, which appears at {@link #commit}. Closing it before that leaves no trace. */
public final class SnapshotWriter implements Closeable {
  private final Kind kind;
  private final ByteBuffer block = Format.buffer(Format.BLOCK_BYTES + Format.CHECKSUM_BYTES);
  private final byte[] lengthBytes = new byte[2 * Integer.BYTES];
  private final ByteBuffer lengths = ByteBuffer.wrap(lengthBytes).order(block.order());
  private final CRC32C checksum = new CRC32C();
  private final AtomicFile file;
  private long entries;
  private long bodyBytes;

  public SnapshotWriter(Path path, Kind kind) throws IOException {
    this.kind = kind;
    this.file = new AtomicFile(path);
  }

  /** Writes an entry of longs. A block holds a whole number of these, so the entry always fits. */
  public void writeEntry(long key, long value) throws IOException {
    block.putLong(key).putLong(value);
    flushIfFull();
    entries++;
  }

  public void writeEntry(byte[] key, byte[] value) throws IOException {
    lengths.clear().putInt(key.length).putInt(value.length);
    write(lengthBytes);
    write(key);
    write(value);
    entries++;
  }

  /** Writes a length and these bytes. A snapshot of records begins so, with its schema. */
  public void writePreamble(byte[] bytes) throws IOException {
    lengths.clear().putInt(bytes.length);
    write(Arrays.copyOf(lengthBytes, Integer.BYTES));
    write(bytes);
  }

  public void writeEntry(long key, byte[] record) throws IOException {
    lengths.clear().putLong(key);
    write(lengthBytes);
    write(record);
    entries++;
  }

  public void commit() throws IOException {
    complete();
    file.commit();
  }

  /**
   * Ends the snapshot without committing it, and opens the temporary file, which lasts until {@link
   * #close}.
   */
  public SnapshotReader readBack() throws IOException {
    complete();
    return new SnapshotReader(file.temporary(), kind);
  }

  private void complete() throws IOException {
    if (block.position() > 0) {
      flush();
    }
    ByteBuffer header =
        Format.buffer(Format.HEADER_BYTES)
            .putLong(Format.MAGIC, Format.MAGIC_VALUE)
            .putInt(Format.VERSION, Format.CURRENT_VERSION)
            .putInt(Format.KIND, kind.code)
            .putLong(Format.ENTRIES, entries)
            .putLong(Format.BODY_BYTES, bodyBytes)
            .putInt(Format.BODY_CHECKSUM, (int) checksum.getValue());
    file.write(header.putInt(Format.HEADER_CHECKSUM, Format.checksumOf(header)), 0);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private void write(byte[] bytes) throws IOException {
    for (int done = 0, run; done < bytes.length; done += run) {
      run = Math.min(bytes.length - done, Format.BLOCK_BYTES - block.position());
      block.put(bytes, done, run);
      flushIfFull();
    }
  }

  private void flushIfFull() throws IOException {
    if (block.position() == Format.BLOCK_BYTES) {
      flush();
    }
  }

  /**
   * Writes the block. Its checksum covers all blocks so far, so a reader detects blocks that are
   * out of order.
   */
  private void flush() throws IOException {
    int length = block.position();
    checksum.update(block.slice(0, length));
    file.write(block.putInt((int) checksum.getValue()).flip(), Format.fileBytes(bodyBytes));
    bodyBytes += length;
    block.clear();
  }
}
