package io.dhash.internal.bytes;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.hash.Words;
import io.dhash.internal.layout.Layout.Entry;
import io.dhash.internal.memory.Memory;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * The layout of a record: one version of one entry, which never changes once it is published. Its
 * <em>payload</em> is the key and then the value.
 *
 * <pre>
 *         0             8              10               12
 * small | version * 2 | key length   | value length   | payload ...
 * large | version * 2 | key length, and bit 31 set    | value length | distance to each piece ...
 * piece | unused      | payload ...
 * </pre>
 *
 * <p>A large payload is cut into <em>pieces</em>, all full but the last, whose addresses are stored
 * relative to the record's. Pieces are cells like any other, so whatever memory is free can serve a
 * value of any size.
 *
 * <p>The allocator overwrites a cell's first word as soon as the cell is retired, and sets its
 * lowest bit. That is why the version is stored doubled and a piece leaves the word unused. A
 * reader of a retired record can still read everything but the version.
 */
public final class Records {
  /** From {@link #version}: the record has been replaced, so look the key up again. */
  static final long RETIRED = -1;

  static final int PIECE_PAYLOAD = SizeClasses.LARGEST_DENSE - Long.BYTES;

  private static final int VERSION = Entry.VERSION;
  static final int SHAPE = Entry.SHAPE;
  static final int PAYLOAD = Entry.PAYLOAD;
  private static final int PIECES = Entry.PIECES;

  /** The size of a cache line on x86-64, for {@link #touchAhead}. */
  private static final int CACHE_LINE_BYTES = 64;

  private static final long LARGE = Entry.LARGE;

  /** The longest payload that a record holds without pieces. */
  static final int SMALL_PAYLOAD = SizeClasses.LARGEST_DENSE - PAYLOAD;

  private Records() {}

  /** How many pieces a payload needs: none if it fits in its record. */
  static int piecesFor(int payload) {
    return payload <= SMALL_PAYLOAD ? 0 : Math.ceilDiv(payload, PIECE_PAYLOAD);
  }

  /** The size of a record without its pieces. */
  static int bytesFor(int payload) {
    int pieces = piecesFor(payload);
    return pieces == 0 ? PAYLOAD + payload : PIECES + pieces * Long.BYTES;
  }

  static int pieceBytes(int payload, int piece) {
    return Long.BYTES + Math.min(PIECE_PAYLOAD, payload - piece * PIECE_PAYLOAD);
  }

  /**
   * Writes the version and the lengths. Call it before writing the payload, whose first bytes it
   * clears.
   */
  static void initialize(long record, long version, int keyLength, int valueLength) {
    boolean small = piecesFor(keyLength + valueLength) == 0;
    long length = valueLength;
    Memory.storePlain(record, VERSION, version << 1);
    Memory.storePlain(record, SHAPE, keyLength | (small ? length << 16 : (length << 32) | LARGE));
  }

  /**
   * Returns the record's version, or {@link #RETIRED}. The load pairs with the release store in
   * {@code CellCache.retire}, so a caller that looks again sees the write that replaced the record.
   */
  static long version(long record) {
    long word = Memory.loadVolatile(record, VERSION);
    return (word & Slabs.UNUSED) == 0 ? word >>> 1 : RETIRED;
  }

  static int keyLength(long record) {
    long shape = Memory.loadPlain(record, SHAPE);
    return (int) (shape & ((shape & LARGE) == 0 ? 0xFFFF : LARGE - 1));
  }

  static int valueLength(long record) {
    long shape = Memory.loadPlain(record, SHAPE);
    return (shape & LARGE) == 0 ? (int) shape >>> 16 : (int) (shape >>> 32);
  }

  static int payloadLength(long record) {
    return keyLength(record) + valueLength(record);
  }

  static long piece(long record, int piece) {
    return record + Memory.loadPlain(record + (long) piece * Long.BYTES, PIECES);
  }

  static void setPiece(long record, int piece, long cell) {
    Memory.storePlain(record + (long) piece * Long.BYTES, PIECES, cell - record);
  }

  static boolean isLarge(long record) {
    return (Memory.loadPlain(record, SHAPE) & LARGE) != 0;
  }

  /**
   * Prefetches the record's second and third cache lines, and returns a sum that the caller must
   * store. The addresses of a copy depend on the length, so the copy would not ask for these lines
   * until the first had arrived. The loads here depend only on a branch, which the processor
   * predicts.
   */
  static long touchAhead(long record) {
    int bytes = PAYLOAD + payloadLength(record);
    if (bytes <= CACHE_LINE_BYTES || isLarge(record)) {
      return 0;
    }
    long word = Memory.loadPlain(record, CACHE_LINE_BYTES);
    return bytes <= 2 * CACHE_LINE_BYTES
        ? word
        : word + Memory.loadPlain(record, 2 * CACHE_LINE_BYTES);
  }

  /** The address of a byte of the payload. */
  static long addressOf(long record, int position) {
    return isLarge(record)
        ? piece(record, position / PIECE_PAYLOAD) + Long.BYTES + position % PIECE_PAYLOAD
        : record + PAYLOAD + position;
  }

  /**
   * How many of the {@code wanted} bytes from this position of a payload are contiguous. It is
   * right for a small record too, whose payload is shorter than a piece.
   */
  static int runAt(int position, int wanted) {
    return Math.min(wanted, PIECE_PAYLOAD - position % PIECE_PAYLOAD);
  }

  /** Reads 1 to 8 bytes of the payload as a little-endian number. */
  public static long load(long record, int position, int count) {
    int run = runAt(position, count);
    // This reads the eight bytes that end with the run. At least a word precedes every payload in
    // its cell, so the load stays inside the cell.
    long low =
        Memory.loadEndingAt(addressOf(record, position) + run) >>> (Long.SIZE - run * Byte.SIZE);
    return run == count
        ? low
        : low | (load(record, position + run, count - run) << (run * Byte.SIZE));
  }

  /** Compares part of the payload with the start of an array. */
  static boolean matches(long record, int position, byte[] bytes, int length) {
    if (!isLarge(record)) {
      return equal(record + PAYLOAD + position, bytes, 0, length);
    }
    for (int done = 0, run; done < length; done += run) {
      run = runAt(position + done, length - done);
      if (!equal(addressOf(record, position + done), bytes, done, run)) {
        return false;
      }
    }
    return true;
  }

  static boolean equal(long address, byte[] bytes, int from, int length) {
    long difference = 0;
    int tail = length % Long.BYTES;
    for (int at = 0; at < length - tail; at += Long.BYTES) {
      difference |= Memory.loadEndingAt(address + at + Long.BYTES) ^ Words.at(bytes, from + at);
    }
    if (tail != 0) {
      long last = Memory.loadEndingAt(address + length) >>> (Long.SIZE - tail * Byte.SIZE);
      difference |= last ^ Words.endingAt(bytes, from + length, tail);
    }
    return difference == 0;
  }

  public static void copyOut(long record, int position, byte[] target, int offset, int length) {
    for (int done = 0, run; done < length; done += run) {
      run = runAt(position + done, length - done);
      Memory.copyOut(addressOf(record, position + done), target, offset + done, run);
    }
  }

  static byte[] toArray(long record, int position, int length) {
    byte[] bytes = new byte[length];
    copyOut(record, position, bytes, 0, length);
    return bytes;
  }

  /** Returns part of the payload in place, as read-only segments that end with the arena. */
  public static List<MemorySegment> views(long record, int position, int length, Arena lifetime) {
    List<MemorySegment> views = new ArrayList<>();
    for (int done = 0, run; done < length; done += run) {
      run = runAt(position + done, length - done);
      views.add(Memory.view(addressOf(record, position + done), run, lifetime));
    }
    return List.copyOf(views);
  }
}
