package io.dhash.bench.store;

import io.dhash.Engine;
import io.dhash.LongMap;
import java.util.List;

/** The maps from long to long. */
public enum LongContender implements Contender {
  DHASH("dhash"),
  DHASH_PLAIN("dhash plain"),
  FLAT("flat"),
  FLAT_PLAIN("flat plain"),
  CHM("CHM"),
  /** In the same pre-touched heap, but with the JVM's default collector. */
  CHM_G1("CHM on G1"),
  JCTOOLS("JCTools"),
  AGRONA("Agrona"),
  CHRONICLE("Chronicle");

  private final String label;

  LongContender(String label) {
    this.label = label;
  }

  /**
   * Opens an empty map. The peers are presized for {@code expectedSize} entries, unless that is 0;
   * dhash always has its default settings.
   */
  public Store open(int expectedSize) {
    return switch (this) {
      case DHASH -> DhashStore.throughHandles(LongMap.builder().engine(Engine.DHASH));
      case DHASH_PLAIN -> DhashStore.byPlainCalls(LongMap.builder().engine(Engine.DHASH));
      case FLAT -> DhashStore.throughHandles(LongMap.builder().engine(Engine.FLAT));
      case FLAT_PLAIN -> DhashStore.byPlainCalls(LongMap.builder().engine(Engine.FLAT));
      case CHM, CHM_G1 -> new ChmStore(expectedSize);
      case JCTOOLS -> new JcToolsStore(expectedSize);
      case AGRONA -> new AgronaStore(expectedSize);
      case CHRONICLE -> new ChronicleStore(expectedSize);
    };
  }

  @Override
  public String label() {
    return label;
  }

  @Override
  public boolean isOnHeap() {
    return this == CHM || this == CHM_G1 || this == JCTOOLS || this == AGRONA;
  }

  @Override
  public List<String> collectorFlags(long heapMib) {
    return this == CHM_G1 ? List.of("-XX:+UseG1GC") : Contender.super.collectorFlags(heapMib);
  }

  @Override
  public int warmUps() {
    return this == CHRONICLE ? 12 : 4;
  }

  @Override
  public List<String> jvmFlags() {
    return this == CHRONICLE ? ChronicleFlags.ALL : List.of();
  }
}
