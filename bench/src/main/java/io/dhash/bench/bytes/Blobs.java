package io.dhash.bench.bytes;

import static io.dhash.bench.bytes.BlobStore.KEY_BYTES;
import static io.dhash.bench.bytes.BlobStore.VALUE_BYTES;

import io.dhash.BytesMap;
import io.dhash.bench.workload.Keys;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.stream.IntStream;

/**
 * Keys and values as functions of an index. Every value that is read is checked. In a large map
 * each instruction here delays the next lookup's misses, so there are as few as the checks allow.
 */
public final class Blobs {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final int LAST_WORD = VALUE_BYTES - Long.BYTES;

  private final byte[] keyBuffer = new byte[KEY_BYTES];
  private final byte[] valueBuffer = new byte[VALUE_BYTES];

  /** Adds the indexes below {@code count}, and waits until the map is at rest. */
  static void fill(BlobStore store, int count) {
    try (BlobStore.Client client = store.client()) {
      new Blobs().play(client, IntStream.range(0, count).map(Blobs::writeOf).toArray(), 0, count);
    }
    store.settle();
    Keys.check(store.size(), count);
  }

  /** Adds the indexes below {@code count} to a map. */
  public static void fill(BytesMap map, int count) {
    fill(DhashBlobs.throughHandles(map), count);
  }

  /** The step that writes an index. The one that reads it is the index itself. */
  static int writeOf(int index) {
    return ~index;
  }

  /** The two ends of a value add up to its index, which a torn or foreign one would not. */
  void play(BlobStore.Client client, int[] steps, int from, int to) {
    byte[] key = keyBuffer;
    byte[] value = valueBuffer;
    for (int i = from; i < to; i++) {
      int step = steps[i];
      if (step >= 0) {
        setKey(key, step);
        check(client.get(key, value), value, step);
      } else {
        setKey(key, ~step);
        WORD.set(value, 0, (long) i);
        WORD.set(value, LAST_WORD, (long) ~step - i);
        client.put(key, value);
      }
    }
  }

  /** The same, with no interface between the loop and the map. */
  public void read(BytesMap.Handle handle, long index) {
    setKey(keyBuffer, index);
    check(handle.get(keyBuffer, valueBuffer) == VALUE_BYTES, valueBuffer, index);
  }

  private static void check(boolean found, byte[] value, long index) {
    Keys.check(found ? word(value, 0) + word(value, LAST_WORD) : -1, index);
  }

  static long word(byte[] bytes, int index) {
    return (long) WORD.get(bytes, index);
  }

  private static void setKey(byte[] key, long index) {
    long mixed = Keys.mixed(index);
    WORD.set(key, Long.BYTES, mixed * mixed);
    WORD.set(key, 0, mixed);
  }
}
