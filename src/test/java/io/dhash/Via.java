package io.dhash;

/** The two ways to call a map. */
enum Via {
  MAP,
  HANDLE;

  LongOperations of(LongMap map) {
    return this == MAP ? map : map.handle();
  }

  RecordOperations of(RecordMap map) {
    return this == MAP ? map : map.handle();
  }
}
