package io.dhash.bench.bytes;

import io.dhash.BytesMap;
import io.dhash.bench.store.ChronicleFlags;
import io.dhash.bench.store.Contender;
import java.util.List;

/** The maps from bytes to bytes. */
public enum BytesContender implements Contender {
  DHASH_BYTES("dhash"),
  DHASH_BYTES_PLAIN("dhash plain"),
  CHM_BYTES("CHM"),
  CHRONICLE_BYTES("Chronicle"),
  OHC("OHC");

  private static final List<String> OHC_FLAGS =
      List.of(
          "-Dorg.caffinitas.ohc.allocator=unsafe",
          "-Dslf4j.internal.verbosity=ERROR",
          "--add-opens=java.base/java.nio=ALL-UNNAMED",
          "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED");

  private final String label;

  BytesContender(String label) {
    this.label = label;
  }

  /** The peers are presized; dhash has its default settings. */
  BlobStore open(int expectedSize) {
    return switch (this) {
      case DHASH_BYTES -> DhashBlobs.throughHandles(BytesMap.builder().build());
      case DHASH_BYTES_PLAIN -> DhashBlobs.byPlainCalls(BytesMap.builder().build());
      case CHM_BYTES -> new ChmBlobs(expectedSize);
      case CHRONICLE_BYTES -> new ChronicleBlobs(expectedSize);
      case OHC -> new OhcBlobs(expectedSize);
    };
  }

  @Override
  public String label() {
    return label;
  }

  @Override
  public boolean isOnHeap() {
    return this == CHM_BYTES;
  }

  /** An entry takes about 190 bytes, and replaced values fill the old generation too. */
  @Override
  public long heapPerEntry() {
    return 1000;
  }

  @Override
  public int warmUps() {
    return this == CHM_BYTES ? 4 : 10;
  }

  @Override
  public List<String> jvmFlags() {
    return switch (this) {
      case DHASH_BYTES, DHASH_BYTES_PLAIN, CHM_BYTES -> List.of();
      case CHRONICLE_BYTES -> ChronicleFlags.ALL;
      case OHC -> OHC_FLAGS;
    };
  }
}
