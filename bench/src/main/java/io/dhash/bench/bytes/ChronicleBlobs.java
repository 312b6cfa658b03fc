package io.dhash.bench.bytes;

import io.dhash.bench.store.ChronicleFlags;
import net.openhft.chronicle.hash.serialization.impl.ByteArraySizedReader;
import net.openhft.chronicle.map.ChronicleMap;

/** Chronicle Map in memory, presized, with reused arrays and told that all sizes are constant. */
final class ChronicleBlobs implements BlobStore {
  static {
    System.setProperty(ChronicleFlags.NO_ANALYTICS, "true");
  }

  private final ChronicleMap<byte[], byte[]> map;

  ChronicleBlobs(int expectedSize) {
    map =
        ChronicleMap.of(byte[].class, byte[].class)
            .entries(expectedSize)
            .keyReaderAndDataAccess(ByteArraySizedReader.INSTANCE, new ReusedArrayAccess())
            .valueReaderAndDataAccess(ByteArraySizedReader.INSTANCE, new ReusedArrayAccess())
            .constantKeySizeBySample(new byte[KEY_BYTES])
            .constantValueSizeBySample(new byte[VALUE_BYTES])
            .checksumEntries(false)
            .putReturnsNull(true)
            .create();
  }

  @Override
  public Client client() {
    return new Client() {
      @Override
      public boolean get(byte[] key, byte[] target) {
        return map.getUsing(key, target) != null;
      }

      @Override
      public void put(byte[] key, byte[] value) {
        map.put(key, value);
      }
    };
  }

  @Override
  public long size() {
    return map.longSize();
  }

  @Override
  public void close() {
    map.close();
  }
}
