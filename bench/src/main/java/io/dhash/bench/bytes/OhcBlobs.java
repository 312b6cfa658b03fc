package io.dhash.bench.bytes;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import org.caffinitas.ohc.CacheSerializer;
import org.caffinitas.ohc.HashAlgorithm;
import org.caffinitas.ohc.OHCache;
import org.caffinitas.ohc.OHCacheBuilder;

/** OHC's default, linked kind: presized, with so much room that it evicts nothing. */
final class OhcBlobs implements BlobStore {
  /** Far more than there are threads, so that they seldom meet at a lock. */
  private static final int SEGMENTS = 64;

  private static final long ROOM_PER_ENTRY = 400;
  private static final long MIN_SEGMENT_BYTES = 64 * 1024;

  private final OHCache<byte[], byte[]> cache;

  OhcBlobs(int expectedSize) {
    cache =
        OHCacheBuilder.<byte[], byte[]>newBuilder()
            .keySerializer(new Arrays())
            .valueSerializer(new Arrays())
            .hashMode(HashAlgorithm.CRC32C)
            .segmentCount(SEGMENTS)
            .hashTableSize(Math.max(256, expectedSize / SEGMENTS * 3 / 2))
            .capacity(expectedSize * ROOM_PER_ENTRY + SEGMENTS * MIN_SEGMENT_BYTES)
            .build();
  }

  @Override
  public Client client() {
    return new Client() {
      @Override
      public boolean get(byte[] key, byte[] target) {
        byte[] value = cache.get(key);
        if (value != null) {
          System.arraycopy(value, 0, target, 0, VALUE_BYTES);
        }
        return value != null;
      }

      @Override
      public void put(byte[] key, byte[] value) {
        cache.put(key, value);
      }
    };
  }

  @Override
  public long size() {
    return cache.size();
  }

  @Override
  public void close() {
    try {
      cache.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A serializer is not told the caller's target, so each thread has an array to read into. */
  private static final class Arrays implements CacheSerializer<byte[]> {
    private static final ThreadLocal<byte[]> REUSED =
        ThreadLocal.withInitial(() -> new byte[VALUE_BYTES]);

    @Override
    public void serialize(byte[] bytes, ByteBuffer buffer) {
      buffer.put(bytes);
    }

    @Override
    public byte[] deserialize(ByteBuffer buffer) {
      byte[] value = REUSED.get();
      buffer.get(value);
      return value;
    }

    @Override
    public int serializedSize(byte[] bytes) {
      return bytes.length;
    }
  }
}
