package io.dhash.internal.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The bytes of a {@link Schema} in a snapshot and in a shared file. Every number is 32 bits and
 * little-endian, and a text is its length and then its UTF-8.
 *
 * <pre>
 * schema: the record's size, the number of fields, each field
 * field:  name, type letter, offset, 1 if big-endian, the number of enum constants, each name
 * </pre>
 */
public final class SchemaFormat {
  /** One block of a shared file. It has room for the most fields, with names of 40 bytes. */
  public static final int MAX_BYTES = 64 << 10;

  private SchemaFormat() {}

  /** Throws {@link IllegalArgumentException} if the result would be too long. */
  public static byte[] encode(Schema schema) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    write(out, schema.bytes());
    write(out, schema.fields().size());
    for (Field field : schema.fields()) {
      write(out, field.name());
      write(out, field.type());
      write(out, field.offset());
      write(out, field.bigEndian() ? 1 : 0);
      write(out, field.constants().size());
      field.constants().forEach(constant -> write(out, constant));
    }
    if (out.size() > MAX_BYTES) {
      throw new IllegalArgumentException(
          "the layout's fields and their names must fit in "
              + MAX_BYTES
              + " bytes, but take "
              + out.size());
    }
    return out.toByteArray();
  }

  /** Throws {@link IllegalArgumentException} for bytes that {@link #encode} cannot have made. */
  public static Schema decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    try {
      int size = in.getInt();
      List<Field> fields = new ArrayList<>();
      for (int left = readCount(in); left > 0; left--) {
        fields.add(readField(in));
      }
      Schema schema = new Schema(size, fields);
      if (!Arrays.equals(encode(schema), bytes)) {
        throw new IllegalArgumentException("the layout has bytes that mean nothing");
      }
      return schema;
    } catch (BufferUnderflowException cut) {
      throw new IllegalArgumentException("the layout ends early", cut);
    }
  }

  private static Field readField(ByteBuffer in) {
    String name = readText(in);
    char type = (char) in.getInt();
    int offset = in.getInt();
    boolean bigEndian = in.getInt() != 0;
    List<String> constants = new ArrayList<>();
    for (int left = readCount(in); left > 0; left--) {
      constants.add(readText(in));
    }
    return new Field(name, type, offset, bigEndian, constants);
  }

  private static String readText(ByteBuffer in) {
    byte[] text = new byte[readCount(in)];
    in.get(text);
    return new String(text, UTF_8);
  }

  private static int readCount(ByteBuffer in) {
    int count = in.getInt();
    if (count < 0 || count > in.remaining()) {
      throw new BufferUnderflowException();
    }
    return count;
  }

  private static void write(ByteArrayOutputStream out, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    write(out, bytes.length);
    out.writeBytes(bytes);
  }

  private static void write(ByteArrayOutputStream out, int number) {
    for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
      out.write(number >>> shift);
    }
  }
}
