package io.dhash.stress.subject;

import io.dhash.RecordMap;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;

/**
 * The struct in which the suites keep a long in a {@link RecordMap}. Each of its three words
 * depends on the value, so a mixture of two states shows.
 *
 * @param tally what the operations on one field change, since they cannot change all three words
 */
public record Triple(long value, long inverse, int check, int tally) {
  public static final MemoryLayout LAYOUT = RecordMap.layoutOf(Triple.class);
  public static final int WORDS = 3;

  private static final ValueLayout.OfLong WORD =
      ValueLayout.JAVA_LONG.withOrder(ByteOrder.LITTLE_ENDIAN);

  /** The golden ratio, which gives neighbouring values very different checks. */
  private static final long CHECK_FACTOR = 0x9E37_79B9_7F4A_7C15L;

  public static Triple of(long value) {
    return new Triple(value, ~value, (int) ((value * CHECK_FACTOR) >>> Integer.SIZE), 0);
  }

  /** Reads a struct, whether or not it is whole. */
  public static Triple in(MemorySegment struct) {
    long last = struct.getAtIndex(WORD, 2);
    return new Triple(
        struct.getAtIndex(WORD, 0),
        struct.getAtIndex(WORD, 1),
        (int) last,
        (int) (last >>> Integer.SIZE));
  }

  /** Returns a zeroed segment for so many structs. */
  public static MemorySegment blank(int count) {
    return MemorySegment.ofArray(new long[count * WORDS]);
  }

  public Triple withTally(int next) {
    return new Triple(value, inverse, check, next);
  }

  public boolean isWhole() {
    Triple whole = of(value);
    return inverse == whole.inverse && check == whole.check;
  }

  /** Returns the value, or throws if this is a mixture of states. */
  public long decode() {
    if (!isWhole()) {
      throw new AssertionError("a record is torn: " + this);
    }
    return value;
  }

  public void writeTo(MemorySegment struct) {
    struct.setAtIndex(WORD, 0, value);
    struct.setAtIndex(WORD, 1, inverse);
    struct.setAtIndex(WORD, 2, (long) tally << Integer.SIZE | Integer.toUnsignedLong(check));
  }

  public MemorySegment toSegment() {
    MemorySegment struct = blank(1);
    writeTo(struct);
    return struct;
  }
}
