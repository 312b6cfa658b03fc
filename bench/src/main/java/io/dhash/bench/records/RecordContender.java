package io.dhash.bench.records;

import io.dhash.bench.store.ChronicleFlags;
import io.dhash.bench.store.Contender;
import java.util.List;

/** The maps from a long to a struct. */
public enum RecordContender implements Contender {
  RECORDS("RecordMap"),
  RECORDS_PLAIN("RecordMap plain"),
  BYTES_MAP("BytesMap"),
  CHM_OBJECTS("CHM"),
  CHRONICLE_VALUES("Chronicle");

  private final String label;

  RecordContender(String label) {
    this.label = label;
  }

  /** CHM and Chronicle Map are presized; dhash's maps have their default settings. */
  OrderStore open(int expectedSize) {
    return switch (this) {
      case RECORDS -> new RecordMapOrders(/* handles= */ true);
      case RECORDS_PLAIN -> new RecordMapOrders(/* handles= */ false);
      case BYTES_MAP -> new BytesMapOrders();
      case CHM_OBJECTS -> new ChmOrders(expectedSize);
      case CHRONICLE_VALUES -> new ChronicleOrders(expectedSize);
    };
  }

  @Override
  public String label() {
    return label;
  }

  @Override
  public boolean isOnHeap() {
    return this == CHM_OBJECTS;
  }

  @Override
  public int warmUps() {
    return this == CHRONICLE_VALUES ? 12 : 10;
  }

  @Override
  public List<String> jvmFlags() {
    return this == CHRONICLE_VALUES ? ChronicleFlags.ALL : List.of();
  }
}
