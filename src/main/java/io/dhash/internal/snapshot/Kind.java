package io.dhash.internal.snapshot;

/** The kind of map that a snapshot was taken from, which decides how its entries are encoded. */
public enum Kind {
  LONGS(1, "LongMap", 2 * Long.BYTES),
  BYTES(2, "BytesMap", 2 * Integer.BYTES),
  RECORDS(3, "RecordMap", Long.BYTES + 1);

  final int code;
  final String mapName;
  final int minEntryBytes;

  Kind(int code, String mapName, int minEntryBytes) {
    this.code = code;
    this.mapName = mapName;
    this.minEntryBytes = minEntryBytes;
  }
}
