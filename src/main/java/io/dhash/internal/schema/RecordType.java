package io.dhash.internal.schema;

import java.lang.foreign.MemoryLayout;
import java.lang.foreign.StructLayout;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Java {@code record} of primitives and enums as a struct. The fields are little-endian, in the
 * order of the components, and aligned as a C compiler would. An enum is its ordinal, as an int.
 *
 * @param <R> the record class
 */
public final class RecordType<R> {
  private static final Map<Class<?>, ValueLayout> PRIMITIVES =
      Map.of(
          boolean.class, ValueLayout.JAVA_BOOLEAN,
          byte.class, ValueLayout.JAVA_BYTE,
          short.class, ValueLayout.JAVA_SHORT,
          char.class, ValueLayout.JAVA_CHAR,
          int.class, ValueLayout.JAVA_INT,
          float.class, ValueLayout.JAVA_FLOAT,
          long.class, ValueLayout.JAVA_LONG,
          double.class, ValueLayout.JAVA_DOUBLE);

  public final Class<R> type;
  public final StructLayout layout;
  public final Schema schema;

  private final List<Component> components = new ArrayList<>();

  /** The canonical constructor. A method handle could not take the arguments of the widest one. */
  private final Constructor<R> constructor;

  /** Throws {@link IllegalArgumentException} for a class that cannot be stored, and says why. */
  public RecordType(Class<R> type) {
    if (!type.isRecord()) {
      throw new IllegalArgumentException(type.getName() + " is not a record class");
    }
    RecordComponent[] declared = type.getRecordComponents();
    this.type = type;
    this.layout = layoutOf(declared);
    List<Field> numbers = Schema.of(layout).fields();
    try {
      for (int i = 0; i < declared.length; i++) {
        components.add(Component.of(declared[i], numbers.get(i)));
      }
      Class<?>[] types = Stream.of(declared).map(RecordComponent::getType).toArray(Class<?>[]::new);
      this.constructor = type.getDeclaredConstructor(types);
      constructor.setAccessible(true);
    } catch (ReflectiveOperationException | InaccessibleObjectException hidden) {
      throw new IllegalArgumentException(
          type.getName() + " must be public and exported, or its package must be open to io.dhash",
          hidden);
    }
    this.schema =
        new Schema((int) layout.byteSize(), components.stream().map(Component::field).toList());
  }

  private static StructLayout layoutOf(RecordComponent[] declared) {
    List<MemoryLayout> members = new ArrayList<>();
    long size = 0;
    long alignment = 1;
    for (RecordComponent component : declared) {
      Class<?> type = component.getType();
      ValueLayout value = PRIMITIVES.get(type.isEnum() ? int.class : type);
      if (value == null) {
        throw new IllegalArgumentException(
            "the component %s of %s must be a primitive or an enum, but is a %s"
                .formatted(
                    component.getName(),
                    component.getDeclaringRecord().getName(),
                    type.getTypeName()));
      }
      size = pad(members, size, value.byteSize()) + value.byteSize();
      alignment = Math.max(alignment, value.byteSize());
      members.add(value.withOrder(ByteOrder.LITTLE_ENDIAN).withName(component.getName()));
    }
    pad(members, size, alignment);
    return MemoryLayout.structLayout(members.toArray(MemoryLayout[]::new));
  }

  /** Adds padding up to the next multiple of {@code alignment}, and returns the new size. */
  private static long pad(List<MemoryLayout> members, long size, long alignment) {
    long gap = -size & (alignment - 1);
    if (gap != 0) {
      members.add(MemoryLayout.paddingLayout(gap));
    }
    return size + gap;
  }

  /** Equal records give equal bytes. Throws {@link IllegalArgumentException} for a null enum. */
  public byte[] encode(R record) {
    byte[] bytes = new byte[schema.bytes()];
    for (Component component : components) {
      long bits = component.bitsOf(type.cast(record));
      for (int i = 0; i < component.field.bytes(); i++) {
        bytes[component.field.offset() + i] = (byte) (bits >>> (i * Byte.SIZE));
      }
    }
    return bytes;
  }

  /** Throws {@link IllegalArgumentException} for a wrong length or an unknown ordinal. */
  public R decode(byte[] bytes) {
    if (bytes.length != schema.bytes()) {
      throw new IllegalArgumentException(
          "a %s must have %d bytes, but this has %d"
              .formatted(type.getSimpleName(), schema.bytes(), bytes.length));
    }
    Object[] values = new Object[components.size()];
    for (int c = 0; c < values.length; c++) {
      Field field = components.get(c).field;
      long bits = 0;
      for (int i = 0; i < field.bytes(); i++) {
        bits |= Byte.toUnsignedLong(bytes[field.offset() + i]) << (i * Byte.SIZE);
      }
      values[c] = components.get(c).valueOf(bits);
    }
    try {
      return constructor.newInstance(values);
    } catch (ReflectiveOperationException wrapper) {
      // What the user's constructor has thrown is the cause.
      throw unchecked(Objects.requireNonNullElse(wrapper.getCause(), wrapper));
    }
  }

  private static RuntimeException unchecked(Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    }
    return failure instanceof RuntimeException same ? same : new IllegalStateException(failure);
  }

  /** {@code constants} is null unless the component is an enum. */
  private record Component(Field field, MethodHandle accessor, @Nullable List<?> constants) {
    static Component of(RecordComponent declared, Field number) throws IllegalAccessException {
      Method method = declared.getAccessor();
      method.setAccessible(true);
      MethodHandle accessor =
          MethodHandles.lookup().unreflect(method).asType(MethodType.genericMethodType(1));
      if (!declared.getType().isEnum()) {
        return new Component(number, accessor, null);
      }
      List<?> constants = List.of(declared.getType().getEnumConstants());
      List<String> names = constants.stream().map(constant -> ((Enum<?>) constant).name()).toList();
      return new Component(
          new Field(number.name(), number.type(), number.offset(), false, names),
          accessor,
          constants);
    }

    @SuppressWarnings("EnumOrdinal") // The schema holds the names, so a change of order is noticed.
    long bitsOf(Object record) {
      return switch (read(record)) {
        case Enum<?> constant -> constant.ordinal();
        case Boolean flag -> flag ? 1 : 0;
        case Character letter -> letter;
        // These two give every NaN the same bits, since equals takes them all for equal.
        case Float number -> Float.floatToIntBits(number);
        case Double number -> Double.doubleToLongBits(number);
        case Number number -> number.longValue();
        case null, default ->
            throw new IllegalArgumentException(
                "the component " + field.name() + " must not be null");
      };
    }

    private @Nullable Object read(Object record) {
      try {
        return (Object) accessor.invokeExact(record);
      } catch (Throwable fromUsersCode) {
        throw unchecked(fromUsersCode);
      }
    }

    Object valueOf(long bits) {
      if (constants != null) {
        if (bits >= constants.size()) {
          throw new IllegalArgumentException(
              "the component " + field.name() + " has no constant with the ordinal " + (int) bits);
        }
        return constants.get((int) bits);
      }
      return switch (field.type()) {
        case 'Z' -> bits != 0;
        case 'B' -> (byte) bits;
        case 'S' -> (short) bits;
        case 'C' -> (char) bits;
        case 'I' -> (int) bits;
        case 'F' -> Float.intBitsToFloat((int) bits);
        case 'D' -> Double.longBitsToDouble(bits);
        default -> bits;
      };
    }
  }
}
