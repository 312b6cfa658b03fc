package io.dhash.internal.bytes;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.layout.Layout.Piece;
import java.util.stream.IntStream;

/** The sizes of cells: every multiple of 8 from 16 to 128, and then steps of about a seventh. */
final class SizeClasses {
  /**
   * The largest cell of which four fit in a slab. Rounding up to a larger class could waste over a
   * fifth.
   */
  static final int LARGEST_DENSE = Piece.PAYLOAD + Piece.PAYLOAD_BYTES;

  private static final int SMALLEST = 16;
  private static final int LAST_EXACT = 128;
  private static final int STEP_DIVISOR = 7;

  /** The largest class, of which a slab holds one cell. */
  private static final int LARGEST = widened(60_000);

  private static final int[] SIZES =
      IntStream.iterate(SMALLEST, size -> size != 0, SizeClasses::after).toArray();

  private static final byte[] CLASS_BY_WORDS = new byte[LARGEST / Long.BYTES + 1];

  static {
    for (int words = 0, sizeClass = 0; words < CLASS_BY_WORDS.length; words++) {
      sizeClass += SIZES[sizeClass] < words * Long.BYTES ? 1 : 0;
      CLASS_BY_WORDS[words] = (byte) sizeClass;
    }
  }

  private SizeClasses() {}

  static int count() {
    return SIZES.length;
  }

  static int cellBytes(int sizeClass) {
    return SIZES[sizeClass];
  }

  /** The smallest class that holds this many bytes. */
  static int of(int bytes) {
    return CLASS_BY_WORDS[(bytes + Long.BYTES - 1) / Long.BYTES];
  }

  /**
   * The size of the class after this one, or 0. No step skips a size of which only a few fit in a
   * slab.
   */
  private static int after(int size) {
    if (size == LARGEST) {
      return 0;
    }
    int step = size < LAST_EXACT ? Long.BYTES : (size / STEP_DIVISOR) & -Long.BYTES;
    return widened(size + step);
  }

  /** Rounds a size up as far as it can go without a slab holding fewer cells. */
  private static int widened(int size) {
    int cells = Slabs.cellsPerSlab(size);
    while (Slabs.cellsPerSlab(size + Long.BYTES) == cells) {
      size += Long.BYTES;
    }
    return size;
  }
}
