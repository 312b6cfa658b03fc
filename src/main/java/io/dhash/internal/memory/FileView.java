package io.dhash.internal.memory;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.file.FileSystemException;

/**
 * A mapping of somebody else's file. Unlike {@link Memory}, it checks every access: an offset that
 * is outside it or misaligned throws {@link IndexOutOfBoundsException}, and any access that comes
 * after {@link #close}, or races it, throws {@link IllegalStateException}.
 */
public final class FileView implements AutoCloseable {
  private static final VarHandle WORD =
      ValueLayout.JAVA_LONG
          .withOrder(ByteOrder.LITTLE_ENDIAN)
          .varHandle()
          .withInvokeExactBehavior();

  /** The writable roster splits the file into three mappings, and one keeps the reader's lock. */
  private static final int MAPPINGS = 4;

  private final OpenFile file;
  private final Account account = new Account(ProcessLimits.OF_THIS_PROCESS);
  private final Arena arena = Arena.ofShared();
  private final MemorySegment bytes;

  /** Maps the start of a file, read-only. */
  @SuppressWarnings("restricted")
  public FileView(OpenFile file, long size) throws IOException {
    long address = account.reserve(size, MAPPINGS, /* canFallBack= */ false);
    if (address == 0) {
      throw cannotMap(file, account.describeRefusal());
    }
    this.file = file;
    this.bytes =
        MemorySegment.ofAddress(address).reinterpret(size, arena, _ -> Linux.unmap(address, size));
    try {
      // After mlockall(MCL_FUTURE), a mapping that starts out readable would fill every hole.
      int flags = Linux.MAP_SHARED | Linux.MAP_FIXED;
      file.check(Libc.MMAP.call(address, size, Linux.PROT_NONE, flags, file.descriptor(), 0));
      Libc.MUNLOCK.call(address, size);
      Linux.adviseSparse(address, size);
      protect(address, size, Linux.PROT_READ);
    } catch (IOException failure) {
      close();
      throw failure;
    }
  }

  /** Call it before any store to these pages. */
  public void allowWrites(long offset, long length) throws IOException {
    long address = bytes.asSlice(offset, length).address();
    protect(address, length, Linux.PROT_READ_WRITE);
  }

  private void protect(long address, long length, int protection) throws IOException {
    if (!Linux.protect(address, length, protection)) {
      throw cannotMap(file, "the system refuses access to its pages (mprotect)");
    }
  }

  private static IOException cannotMap(OpenFile file, String reason) {
    return new FileSystemException(file.path().toString(), null, "it cannot be mapped: " + reason);
  }

  public long loadVolatile(long offset) {
    return (long) WORD.getVolatile(bytes, aligned(offset));
  }

  public void storeRelease(long offset, long value) {
    WORD.setRelease(bytes, aligned(offset), value);
  }

  public boolean casVolatile(long offset, long expected, long value) {
    return (boolean) WORD.compareAndSet(bytes, aligned(offset), expected, value);
  }

  public long addVolatile(long offset, long delta) {
    return (long) WORD.getAndAdd(bytes, aligned(offset), delta);
  }

  public void copyOut(long offset, byte[] target, int targetOffset, int length) {
    MemorySegment.copy(bytes, ValueLayout.JAVA_BYTE, offset, target, targetOffset, length);
  }

  /** Whether the bytes at {@code offset} are that range of the array. */
  public boolean matches(long offset, byte[] other, int from, int length) {
    MemorySegment array = MemorySegment.ofArray(other);
    return MemorySegment.mismatch(bytes, offset, offset + length, array, from, (long) from + length)
        < 0;
  }

  private static long aligned(long offset) {
    if (offset % Long.BYTES != 0) {
      throw new IndexOutOfBoundsException("no word starts at offset " + offset);
    }
    return offset;
  }

  /** Call it once. The file stays open. */
  @Override
  public void close() {
    arena.close();
    account.close();
  }
}
