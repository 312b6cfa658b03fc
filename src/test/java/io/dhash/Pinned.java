package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;

/** Keys that stay in a shared map, and the values that they may have. As in pinned.h. */
final class Pinned {
  static final int KEYS = 256;

  /** This many indexes after the pinned ones give keys that are never in a map. */
  static final int ABSENT_KEYS = 32;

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
