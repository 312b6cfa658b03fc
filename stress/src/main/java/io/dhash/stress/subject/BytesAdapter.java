package io.dhash.stress.subject;

import static io.dhash.stress.subject.Encoding.decode;
import static io.dhash.stress.subject.Encoding.key;

import io.dhash.BytesOperations;
import java.util.Arrays;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;

/** The operations of a {@code BytesMap} or its handle. */
class BytesAdapter implements Operations {
  /** Enough bytes for all values but those in pieces. */
  private static final int MOST_VALUES = 128;

  final Encoding encoding;
  private final BytesOperations target;

  BytesAdapter(BytesOperations target, Encoding encoding) {
    this.target = target;
    this.encoding = encoding;
  }

  @Override
  public long get(long key) {
    byte[] buffer = new byte[MOST_VALUES];
    try {
      int length = target.get(key(key), buffer);
      return length < 0 ? MISSING : decode(Arrays.copyOf(buffer, length));
    } catch (IllegalArgumentException tooLong) {
      return decode(target.get(key(key)));
    }
  }

  @Override
  public boolean containsKey(long key) {
    return target.containsKey(key(key));
  }

  @Override
  public int getAll(long[] keys, long[] values) {
    byte[][] results = new byte[keys.length][];
    int found =
        target.getAll(Arrays.stream(keys).mapToObj(Encoding::key).toArray(byte[][]::new), results);
    for (int i = 0; i < keys.length; i++) {
      values[i] = decode(results[i]);
    }
    return found;
  }

  @Override
  public long put(long key, long value) {
    return decode(target.getAndPut(key(key), encoding.value(value)));
  }

  @Override
  public void set(long key, long value) {
    target.put(key(key), encoding.value(value));
  }

  @Override
  public long putIfAbsent(long key, long value) {
    long found = MISSING;
    while (found == MISSING && !target.putIfAbsent(key(key), encoding.value(value))) {
      found = get(key);
    }
    return found;
  }

  @Override
  public long replace(long key, long value) {
    return decode(target.getAndReplace(key(key), encoding.value(value)));
  }

  @Override
  public boolean replace(long key, long expected, long value) {
    return target.replace(key(key), encoding.value(expected), encoding.value(value));
  }

  @Override
  public long remove(long key) {
    return decode(target.getAndRemove(key(key)));
  }

  @Override
  public boolean remove(long key, long expected) {
    return target.remove(key(key), encoding.value(expected));
  }

  @Override
  public long addAndGet(long key, long delta) {
    return merge(key, delta, Long::sum);
  }

  @Override
  public long computeIfAbsent(long key, LongUnaryOperator function) {
    return decode(
        target.computeIfAbsent(key(key), _ -> encoding.valueOrNull(function.applyAsLong(key))));
  }

  @Override
  public long compute(long key, LongBinaryOperator function) {
    return decode(
        target.compute(
            key(key), (_, old) -> encoding.valueOrNull(function.applyAsLong(key, decode(old)))));
  }

  @Override
  public long merge(long key, long value, LongBinaryOperator function) {
    return decode(
        target.merge(
            key(key),
            encoding.value(value),
            (old, _) -> encoding.valueOrNull(function.applyAsLong(decode(old), value))));
  }
}
