package io.dhash.stress.subject;

import static io.dhash.internal.records.RecordStore.ABSENT;

import io.dhash.Backstage;
import io.dhash.RecordMap;
import io.dhash.RecordOperations;
import io.dhash.internal.map.RecordCalls;
import java.lang.foreign.MemorySegment;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;

/**
 * The operations of a {@code RecordMap} of {@link Triple}s, or of its handle. Its writes do not
 * return the record before, so those that must are built from {@code update}. Only what removes a
 * key according to its value needs the internal calls with versions.
 */
class RecordAdapter implements Operations {
  private final RecordOperations target;
  private final RecordMap.Field valueField;
  private final RecordMap.Field tallyField;

  RecordAdapter(RecordOperations target, RecordMap map) {
    this.target = target;
    this.valueField = map.field("value");
    this.tallyField = map.field("tally");
  }

  @Override
  public long get(long key) {
    MemorySegment struct = Triple.blank(1);
    return decode(target.get(key, struct), struct);
  }

  @Override
  public boolean containsKey(long key) {
    return target.containsKey(key);
  }

  @Override
  public int getAll(long[] keys, long[] values) {
    MemorySegment structs = Triple.blank(keys.length);
    boolean[] found = new boolean[keys.length];
    int count = target.getAll(keys, structs, found);
    for (int i = 0; i < keys.length; i++) {
      values[i] = decode(found[i], structs.asSlice(i * Triple.LAYOUT.byteSize(), Triple.LAYOUT));
    }
    return count;
  }

  @Override
  public long put(long key, long value) {
    return insertOrUpdate(key, value, _ -> value);
  }

  /** Odd keys try {@code replace} first, so that the suites reach both writes. */
  @Override
  public void set(long key, long value) {
    if (key % 2 == 0 || !target.replace(key, encode(value))) {
      target.put(key, encode(value));
    }
  }

  /** Odd keys add to the tally, and even ones set it. */
  @Override
  public boolean touch(long key) {
    return key % 2 == 0
        ? target.setLong(key, tallyField, 1)
        : target.addLong(key, tallyField, 1, MISSING) != MISSING;
  }

  @Override
  public long putIfAbsent(long key, long value) {
    long found = MISSING;
    while (found == MISSING && !target.putIfAbsent(key, encode(value))) {
      found = target.getLong(key, valueField, MISSING);
    }
    return found;
  }

  @Override
  public long replace(long key, long value) {
    return update(key, _ -> value);
  }

  @Override
  public boolean replace(long key, long expected, long value) {
    long before = update(key, found -> found == expected ? value : found);
    return before != MISSING && before == expected;
  }

  @Override
  public long remove(long key) {
    return change(key, _ -> MISSING).before;
  }

  @Override
  public boolean remove(long key, long expected) {
    long before = change(key, found -> found == expected ? MISSING : found).before;
    return before != MISSING && before == expected;
  }

  @Override
  public boolean delete(long key) {
    return target.remove(key);
  }

  @Override
  public long addAndGet(long key, long delta) {
    long before = insertOrUpdate(key, delta, found -> found + delta);
    return before == MISSING ? delta : before + delta;
  }

  @Override
  public long computeIfAbsent(long key, LongUnaryOperator function) {
    return change(key, found -> found == MISSING ? function.applyAsLong(key) : found).after;
  }

  @Override
  public long compute(long key, LongBinaryOperator function) {
    return change(key, found -> function.applyAsLong(key, found)).after;
  }

  @Override
  public long merge(long key, long value, LongBinaryOperator function) {
    return compute(
        key, (_, found) -> found == MISSING ? value : function.applyAsLong(found, value));
  }

  /** Returns the value before. */
  private long insertOrUpdate(long key, long first, LongUnaryOperator function) {
    long before = MISSING;
    while (before == MISSING && !target.putIfAbsent(key, encode(first))) {
      before = update(key, function);
    }
    return before;
  }

  /** Changes a key that is present, and returns the value before. */
  private long update(long key, LongUnaryOperator function) {
    long[] before = new long[1];
    boolean present =
        target.update(
            key,
            copy -> {
              before[0] = Triple.in(copy).decode();
              Triple.of(function.applyAsLong(before[0])).writeTo(copy);
            });
    return present ? before[0] : MISSING;
  }

  private record Change(long before, long after) {}

  /** Adds, changes or removes a key, on the condition that its version is the one that was read. */
  private Change change(long key, LongUnaryOperator function) {
    RecordCalls calls = Backstage.callsOf(target);
    while (true) {
      MemorySegment struct = Triple.blank(1);
      long version = calls.read(key, struct);
      long before = decode(version != ABSENT, struct);
      long after = function.applyAsLong(before);
      if (after == before
          || (after == MISSING
              ? calls.remove(key, version)
              : calls.write(key, version, encode(after)) == version)) {
        return new Change(before, after);
      }
    }
  }

  private static MemorySegment encode(long value) {
    return Triple.of(value).toSegment();
  }

  /** {@code struct} was blank before the lookup. */
  private static long decode(boolean found, MemorySegment struct) {
    if (found) {
      return Triple.in(struct).decode();
    }
    if (struct.mismatch(Triple.blank(1)) >= 0) {
      throw new AssertionError("the lookup of an absent key has written " + Triple.in(struct));
    }
    return MISSING;
  }
}
