package io.dhash;

import static io.dhash.internal.records.RecordStore.ABSENT;
import static io.dhash.internal.records.RecordStore.ALWAYS;
import static io.dhash.internal.records.RecordStore.PRESENT;

import io.dhash.internal.map.RecordCalls;
import io.dhash.internal.schema.Field;
import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;

/**
 * The operations that a {@link RecordMap} and its {@linkplain RecordMap.Handle handles} share.
 *
 * <p>Each is linearizable per key and lock-free: a read gives one whole state of a record, and a
 * thread that stops in the middle of a write blocks nobody. None allocates on the Java heap, but
 * for what {@link LongOperations} names, and a little in a thread's first {@link #update}.
 *
 * <p>A segment may be of any kind and alignment. A record is at its start, and any bytes after that
 * are left alone. Every operation throws {@link IllegalArgumentException} for a segment that is too
 * short or a field of another layout, and {@link IllegalStateException} once the map is closed. One
 * that adds a key throws {@link MapFullException} as a {@link LongMap} does; a full map can still
 * change its records. An operation that throws has changed nothing.
 */
public abstract sealed class RecordOperations permits RecordMap, RecordMap.Handle {
  final RecordCalls calls;

  RecordOperations(RecordCalls calls) {
    this.calls = calls;
  }

  // Whole records

  /**
   * Copies the record of {@code key}. Returns false, and leaves the target alone, if it is absent.
   */
  public final boolean get(long key, MemorySegment target) {
    return calls.read(key, target) != ABSENT;
  }

  /** Returns whether {@code key} is present. */
  public final boolean containsKey(long key) {
    return calls.contains(key);
  }

  /**
   * Looks up many keys, overlapping their cache misses. Each lookup is linearizable; the batch as a
   * whole is not.
   *
   * @param keys the keys to look up
   * @param targets an array of records, which receives each one that is present at its key's index
   * @param found receives whether each key was present
   * @return the number of keys that were present
   */
  public final int getAll(long[] keys, MemorySegment targets, boolean[] found) {
    return calls.readAll(keys, targets, found);
  }

  /** Sets the record of {@code key}, and returns whether that has added the key. */
  public final boolean put(long key, MemorySegment record) {
    return calls.write(key, ALWAYS, record) == ABSENT;
  }

  /** Adds {@code key} unless it is present, and returns whether it did. */
  public final boolean putIfAbsent(long key, MemorySegment record) {
    return calls.write(key, ABSENT, record) == ABSENT;
  }

  /** Sets the record of {@code key} if it is present, and returns whether it was. */
  public final boolean replace(long key, MemorySegment record) {
    return calls.write(key, PRESENT, record) != ABSENT;
  }

  /** Removes {@code key}, and returns whether it was present. */
  public final boolean remove(long key) {
    return calls.remove(key, ALWAYS);
  }

  /**
   * Changes any fields of a record in one atomic step.
   *
   * <p>{@code change} gets a private copy of one whole state. If another write comes first, it runs
   * again on a new state. It may throw, which changes nothing, and may block or call the map. One
   * that keeps writing its own key ends in {@link IllegalStateException}.
   *
   * <p>The copy is of no use afterwards, but is harmless: no access to it can crash the JVM or
   * change a stored record. Other threads cannot access it, and this thread's next update may get
   * the same segment.
   *
   * @return false if the key is absent
   */
  public final boolean update(long key, Consumer<MemorySegment> change) {
    return calls.update(key, change);
  }

  // Fields of the types boolean, byte, short, char, int and long

  /** Returns an integral field, or {@code ifAbsent} if the key is absent. A boolean is 0 or 1. */
  public final long getLong(long key, RecordMap.Field field, long ifAbsent) {
    return calls.readField(key, checked(field, false), ifAbsent);
  }

  /**
   * Sets an integral field, and returns false if the key is absent.
   *
   * @throws IllegalArgumentException if the field's type cannot hold the value
   */
  public final boolean setLong(long key, RecordMap.Field field, long value) {
    Field integral = checked(field, false);
    if (integral.toValue(integral.toBits(value)) != value) {
      throw calls.checks.refusal("the field " + integral + " cannot hold " + value);
    }
    return calls.setField(key, integral, value);
  }

  /**
   * Adds to an integral field that is not a boolean. The sum wraps around in the field's type.
   *
   * @return the sum, or {@code ifAbsent} if the key is absent, which it then stays
   */
  public final long addLong(long key, RecordMap.Field field, long delta, long ifAbsent) {
    Field integral = checked(field, false);
    if (integral.type() == 'Z') {
      throw calls.checks.refusal("nothing can be added to the field " + integral);
    }
    return calls.writeField(key, integral, delta, /* add= */ true, ifAbsent);
  }

  // Fields of the types float and double

  /** Returns a floating-point field, or {@code ifAbsent} if the key is absent. */
  public final double getDouble(long key, RecordMap.Field field, double ifAbsent) {
    return Double.longBitsToDouble(calls.readField(key, checked(field, true), bits(ifAbsent)));
  }

  /** Sets a floating-point field, rounding for a float. Returns false if the key is absent. */
  public final boolean setDouble(long key, RecordMap.Field field, double value) {
    return calls.setField(key, checked(field, true), bits(value));
  }

  /** Adds to a floating-point field. Returns the sum, or {@code ifAbsent} if the key is absent. */
  public final double addDouble(long key, RecordMap.Field field, double delta, double ifAbsent) {
    return Double.longBitsToDouble(
        calls.writeField(key, checked(field, true), bits(delta), /* add= */ true, bits(ifAbsent)));
  }

  private static long bits(double value) {
    return Double.doubleToRawLongBits(value);
  }

  private Field checked(RecordMap.Field named, boolean floatingPoint) {
    Field field = calls.checks.present("field", named).field;
    if (!named.belongsTo(calls.store.schema)) {
      throw calls.checks.refusal("the field " + field + " is of another layout");
    }
    if (field.isFloatingPoint() != floatingPoint) {
      throw calls.checks.refusal(
          "the field " + field + " needs the methods for " + (floatingPoint ? "longs" : "doubles"));
    }
    return field;
  }
}
