package io.dhash.internal.schema;

import io.dhash.internal.layout.Layout;
import java.lang.foreign.AddressLayout;
import java.lang.foreign.GroupLayout;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.PaddingLayout;
import java.lang.foreign.SequenceLayout;
import java.lang.foreign.StructLayout;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The size of a record and its fields, in the order of their declaration. Nested structs, unions
 * and arrays are flattened. Padding is no field, but is stored like one.
 */
public record Schema(int bytes, List<Field> fields) {
  public static final int MAX_BYTES = Layout.Backup.MAX_RECORD_BYTES;

  /** A page. Each private copy of a record is aligned, and so takes as much more memory. */
  private static final int MAX_ALIGNMENT = 4096;

  /** The most names that a message lists. */
  private static final int NAMES_LISTED = 12;

  public Schema {
    checkSize(bytes);
    fields = List.copyOf(fields);
    Set<String> names = new HashSet<>();
    for (Field field : fields) {
      if (field.offset() < 0 || field.offset() > bytes - field.bytes()) {
        throw new IllegalArgumentException(field + " lies outside a record of " + bytes + " bytes");
      }
      if (!names.add(field.name())) {
        throw new IllegalArgumentException("the layout has two fields named " + field.name());
      }
    }
  }

  /** Throws {@link IllegalArgumentException} for a layout that a map cannot hold. */
  public static Schema of(MemoryLayout layout) {
    checkSize(layout.byteSize());
    if (layout.byteAlignment() > MAX_ALIGNMENT) {
      throw new IllegalArgumentException(
          "a record's alignment must be at most %d bytes, but this layout's is %d"
              .formatted(MAX_ALIGNMENT, layout.byteAlignment()));
    }
    List<Field> fields = new ArrayList<>();
    String name = layout instanceof ValueLayout ? layout.name().orElse("value") : "";
    flatten(layout, name, 0, fields);
    return new Schema((int) layout.byteSize(), fields);
  }

  private static void checkSize(long bytes) {
    if (bytes < 1 || bytes > MAX_BYTES) {
      throw new IllegalArgumentException(
          "a record must have from 1 to " + MAX_BYTES + " bytes, but this layout has " + bytes);
    }
  }

  private static void flatten(MemoryLayout layout, String path, long offset, List<Field> fields) {
    switch (layout) {
      case AddressLayout _ ->
          throw new IllegalArgumentException(
              "the field "
                  + path
                  + " is an address, which would mean nothing in a snapshot or in"
                  + " another process; store a long instead");
      case ValueLayout value -> {
        char type = value.carrier().descriptorString().charAt(0);
        boolean bigEndian = value.byteSize() > 1 && value.order().equals(ByteOrder.BIG_ENDIAN);
        fields.add(new Field(path, type, (int) offset, bigEndian, List.of()));
      }
      case SequenceLayout array -> {
        long step = array.elementLayout().byteSize();
        for (long i = 0; step > 0 && i < array.elementCount(); i++) {
          flatten(array.elementLayout(), path + "[" + i + "]", offset + i * step, fields);
        }
      }
      case GroupLayout group -> flattenMembers(group, path, offset, fields);
      case PaddingLayout _ -> {}
    }
  }

  /** A member without a name is called by its position, as in {@code #2}. */
  private static void flattenMembers(
      GroupLayout group, String path, long start, List<Field> fields) {
    long offset = start;
    for (int i = 0; i < group.memberLayouts().size(); i++) {
      MemoryLayout member = group.memberLayouts().get(i);
      String name = member.name().orElse("#" + i);
      flatten(member, path.isEmpty() ? name : path + "." + name, offset, fields);
      offset += group instanceof StructLayout ? member.byteSize() : 0;
    }
  }

  /** The size in whole words, which is what a node holds. */
  public int words() {
    return Math.ceilDiv(bytes, Long.BYTES);
  }

  /** Returns the field of this name, or throws. */
  public Field field(String name) {
    for (Field field : fields) {
      if (field.name().equals(name)) {
        return field;
      }
    }
    List<String> names = fields.stream().limit(NAMES_LISTED).map(Field::name).toList();
    throw new IllegalArgumentException(
        "the layout has no field named "
            + name
            + "; it has "
            + String.join(", ", names)
            + (fields.size() > NAMES_LISTED ? " and more" : ""));
  }

  /**
   * Says why data that was written under {@code stored} cannot be read as this, or returns null.
   */
  public @Nullable String differenceFrom(Schema stored) {
    for (int i = 0; i < Math.max(fields.size(), stored.fields.size()); i++) {
      if (i == fields.size()) {
        return "it has the extra field " + stored.fields.get(i);
      }
      if (i == stored.fields.size()) {
        return "it lacks the field " + fields.get(i);
      }
      if (!fields.get(i).canRead(stored.fields.get(i))) {
        return "it has " + stored.fields.get(i) + " in place of " + fields.get(i);
      }
    }
    return bytes == stored.bytes
        ? null
        : "its records have " + stored.bytes + " bytes with their padding, and not " + bytes;
  }
}
