package io.dhash.stress.interleavings;

import static io.dhash.stress.subject.Operations.MISSING;

import io.dhash.stress.subject.RecordSpecimen;

/** The ways to read a record. Each throws if it gets a mixture of states. */
enum RecordReader {
  /** Optimistic at first, and with a thread record if that fails. */
  GET,
  /** Always with a thread record. */
  GET_ALL,
  FIELD,
  CURSOR;

  /** Returns the key's value, or {@code MISSING}. */
  long read(RecordSpecimen map, long key) {
    long[] value = {MISSING};
    switch (this) {
      case GET -> value[0] = map.get(key);
      case GET_ALL -> map.getAll(new long[] {key}, value);
      case FIELD -> value[0] = map.map().getLong(key, map.map().field("value"), MISSING);
      case CURSOR -> map.forEach((seen, its) -> value[0] = seen == key ? its : value[0]);
    }
    return value[0];
  }
}
