package io.dhash.bench.bytes;

import static io.dhash.bench.bytes.BlobStore.KEY_BYTES;
import static io.dhash.bench.bytes.BlobStore.VALUE_BYTES;

import io.dhash.BytesMap;
import io.dhash.bench.workload.Keys;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** One thread's keys and values, as functions of an index. Every value that is read is checked. */
public final class Blobs {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final int LAST_WORD = VALUE_BYTES - Long.BYTES;

  private final byte[] key = new byte[KEY_BYTES];
  private final byte[] value = new byte[VALUE_BYTES];

  /** Adds the indexes below {@code count}, and waits until the map is at rest. */
  static void fill(BlobStore store, int count) {
    Blobs blobs = new Blobs();
    try (BlobStore.Client client = store.client()) {
      for (int index = 0; index < count; index++) {
        blobs.write(client, index, 0);
      }
    }
    store.settle();
    Keys.check(store.size(), count);
  }

  /** Adds the indexes below {@code count} to a map. */
  public static void fill(BytesMap map, int count) {
    fill(new DhashBlobs(map), count);
  }

  /** The two ends of a value add up to its index, which a torn or foreign one would not. */
  void write(BlobStore.Client client, long index, long revision) {
    WORD.set(value, 0, revision);
    WORD.set(value, LAST_WORD, index - revision);
    client.put(keyOf(index), value);
  }

  void read(BlobStore.Client client, long index) {
    boolean found = client.get(keyOf(index), value);
    Keys.check(found ? word(value, 0) + word(value, LAST_WORD) : -1, index);
  }

  /** The same, with no interface between the loop and the map. */
  public void read(BytesMap.Handle handle, long index) {
    boolean found = handle.get(keyOf(index), value) == VALUE_BYTES;
    Keys.check(found ? word(value, 0) + word(value, LAST_WORD) : -1, index);
  }

  static long word(byte[] bytes, int index) {
    return (long) WORD.get(bytes, index);
  }

  private byte[] keyOf(long index) {
    WORD.set(key, 0, Keys.mixed(index));
    WORD.set(key, Long.BYTES, Keys.mixed(~index));
    return key;
  }
}
