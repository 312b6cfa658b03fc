package io.dhash;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** Keys that stay in a shared map, and the values that they may have. As in pinned.h. */
final class Pinned {
  static final int KEYS = 256;

  /** This many indexes after the pinned ones give keys that are never in a map. */
  static final int ABSENT_KEYS = 32;

  /** Its 39 bytes end in the middle of a word. */
  static final MemoryLayout RECORD =
      MemoryLayout.structLayout(
          JAVA_LONG_UNALIGNED.withName("value"),
          MemoryLayout.sequenceLayout(31, JAVA_BYTE).withName("bytes"));

  private Pinned() {}

  static long key(int index) {
    return index * 0xD6E8FEB86659FD93L;
  }

  static long value(int index, int revision) {
    return ((long) index << 8) | revision;
  }

  static byte[] bytesKey(int index) {
    byte[] key = new byte[2 + index % 80];
    for (int i = 0; i < key.length; i++) {
      key[i] = (byte) (i == 0 ? index >> 8 : index * i);
    }
    return key;
  }

  static byte[] bytesValue(int index, int revision) {
    byte[] value = new byte[(index % 128 == 0 ? 40_000 : 1) + (index + 13 * revision) % 200];
    for (int i = 0; i < value.length; i++) {
      value[i] = (byte) (i == 0 ? revision : revision + index + i % 251);
    }
    return value;
  }

  /** The first byte is the revision here too. */
  static MemorySegment record(int index, int revision) {
    MemorySegment record = MemorySegment.ofArray(new byte[(int) RECORD.byteSize()]);
    record.set(JAVA_LONG_UNALIGNED, 0, value(index, revision));
    for (int i = 0; i < RECORD.byteSize() - Long.BYTES; i++) {
      record.set(JAVA_BYTE, Long.BYTES + i, (byte) (revision + index + i));
    }
    return record;
  }

  static RecordMap fill(RecordMap map) {
    for (int index = 0; index < KEYS; index++) {
      map.put(key(index), record(index, 0));
    }
    return map;
  }

  static LongMap fill(LongMap map) {
    for (int index = 0; index < KEYS; index++) {
      map.put(key(index), value(index, 0));
    }
    return map;
  }

  static BytesMap fill(BytesMap map) {
    for (int index = 0; index < KEYS; index++) {
      map.put(bytesKey(index), bytesValue(index, 0));
    }
    return map;
  }

  static void assertLongsIn(Outsider.Reader reader) {
    for (int index = 0; index < KEYS + ABSENT_KEYS; index++) {
      Long value = reader.get(key(index));
      boolean right = index < KEYS ? value != null && value >> 8 == index : value == null;
      assertThat(right).as("key %d has the value %s", index, value).isTrue();
    }
  }

  static void assertRecordsIn(Outsider.Reader reader) {
    for (int index = 0; index < KEYS + ABSENT_KEYS; index++) {
      MemorySegment copy = MemorySegment.ofArray(new byte[(int) RECORD.byteSize()]);
      boolean present = reader.get(key(index), copy);
      int revision = copy.get(JAVA_BYTE, 0) & 0xFF;
      boolean right =
          index < KEYS ? present && copy.mismatch(record(index, revision)) < 0 : !present;
      assertThat(right).as("key %d has its record", index).isTrue();
    }
  }

  static void assertBytesIn(Outsider.Reader reader) {
    for (int index = 0; index < KEYS + ABSENT_KEYS; index++) {
      byte[] value = reader.get(bytesKey(index));
      boolean right =
          index < KEYS
              ? value != null && Arrays.equals(value, bytesValue(index, value[0] & 0xFF))
              : value == null;
      assertThat(right).as("key %d has its value", index).isTrue();
    }
  }
}
