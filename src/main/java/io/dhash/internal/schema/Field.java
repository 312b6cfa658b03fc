package io.dhash.internal.schema;

import java.util.List;

/**
 * One number in a record.
 *
 * @param name its path, such as {@code price} or {@code bids[2].size}
 * @param type the letter of its type in a JVM descriptor, such as {@code J} for a long
 * @param constants the names of an enum's constants in the order of their ordinals, or none
 */
public record Field(String name, char type, int offset, boolean bigEndian, List<String> constants) {
  private static final String TYPES = "ZBSCIFJD";
  private static final List<String> TYPE_NAMES =
      List.of("boolean", "byte", "short", "char", "int", "float", "long", "double");

  public Field {
    if (TYPES.indexOf(type) < 0) {
      throw new IllegalArgumentException("the field " + name + " has an unknown type");
    }
    constants = List.copyOf(constants);
  }

  public int bytes() {
    return switch (type) {
      case 'Z', 'B' -> Byte.BYTES;
      case 'S', 'C' -> Short.BYTES;
      case 'I', 'F' -> Integer.BYTES;
      default -> Long.BYTES;
    };
  }

  public boolean isFloatingPoint() {
    return type == 'F' || type == 'D';
  }

  /**
   * Turns the field's bytes, as a little-endian number, into its <em>value</em>: a long, or the
   * bits of a double if the field is floating-point.
   */
  public long toValue(long bits) {
    long ordered = reordered(bits);
    return switch (type) {
      case 'Z' -> ordered == 0 ? 0 : 1;
      case 'C' -> ordered;
      case 'F' -> Double.doubleToRawLongBits(Float.intBitsToFloat((int) ordered));
      default -> ordered << unusedBits() >> unusedBits();
    };
  }

  /** The reverse of {@link #toValue}. It narrows as a cast does. */
  public long toBits(long value) {
    return reordered(
        type == 'F' ? Float.floatToRawIntBits((float) Double.longBitsToDouble(value)) : value);
  }

  /** Adds two values. */
  public long sum(long left, long right) {
    return isFloatingPoint()
        ? Double.doubleToRawLongBits(Double.longBitsToDouble(left) + Double.longBitsToDouble(right))
        : left + right;
  }

  private long reordered(long bits) {
    return bigEndian ? Long.reverseBytes(bits) >>> unusedBits() : bits & (-1L >>> unusedBits());
  }

  private int unusedBits() {
    return Long.SIZE - bytes() * Byte.SIZE;
  }

  /** Whether data that was written as {@code stored} means the same when it is read as this. */
  public boolean canRead(Field stored) {
    // Either side may be a plain number. An enum may have gained constants at its end.
    int known = stored.constants.size();
    boolean sameConstants =
        constants.isEmpty()
            || (constants.size() >= known && constants.subList(0, known).equals(stored.constants));
    return name.equals(stored.name)
        && type == stored.type
        && offset == stored.offset
        && bigEndian == stored.bigEndian
        && sameConstants;
  }

  public String typeName() {
    return TYPE_NAMES.get(TYPES.indexOf(type));
  }

  @Override
  public String toString() {
    String order = bigEndian ? "big-endian " : "";
    return order
        + typeName()
        + " "
        + name
        + " at offset "
        + offset
        + (constants.isEmpty() ? "" : " " + constants);
  }
}
