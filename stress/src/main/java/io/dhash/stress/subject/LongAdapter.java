package io.dhash.stress.subject;

import io.dhash.LongOperations;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;

/** The operations of a {@code LongMap} or its handle. */
class LongAdapter implements Operations {
  private final LongOperations target;

  LongAdapter(LongOperations target) {
    this.target = target;
  }

  @Override
  public long get(long key) {
    return target.get(key);
  }

  @Override
  public boolean containsKey(long key) {
    return target.containsKey(key);
  }

  @Override
  public int getAll(long[] keys, long[] values) {
    return target.getAll(keys, values);
  }

  @Override
  public long put(long key, long value) {
    return target.put(key, value);
  }

  @Override
  public int putAll(long[] keys, long[] values) {
    return target.putAll(keys, values);
  }

  @Override
  public long putIfAbsent(long key, long value) {
    return target.putIfAbsent(key, value);
  }

  @Override
  public long replace(long key, long value) {
    return target.replace(key, value);
  }

  @Override
  public boolean replace(long key, long expected, long value) {
    return target.replace(key, expected, value);
  }

  @Override
  public long remove(long key) {
    return target.remove(key);
  }

  @Override
  public boolean remove(long key, long expected) {
    return target.remove(key, expected);
  }

  @Override
  public long addAndGet(long key, long delta) {
    return target.addAndGet(key, delta);
  }

  @Override
  public long computeIfAbsent(long key, LongUnaryOperator function) {
    return target.computeIfAbsent(key, function);
  }

  @Override
  public long compute(long key, LongBinaryOperator function) {
    return target.compute(key, function);
  }

  @Override
  public long merge(long key, long value, LongBinaryOperator function) {
    return target.merge(key, value, function);
  }
}
