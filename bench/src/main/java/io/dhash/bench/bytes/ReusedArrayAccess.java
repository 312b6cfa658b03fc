package io.dhash.bench.bytes;

import net.openhft.chronicle.bytes.BytesStore;
import net.openhft.chronicle.bytes.RandomDataInput;
import net.openhft.chronicle.hash.AbstractData;
import net.openhft.chronicle.hash.Data;
import net.openhft.chronicle.hash.serialization.DataAccess;
import org.jspecify.annotations.Nullable;

/**
 * Shows Chronicle Map an array that its caller reuses. Chronicle's own way wraps the array anew in
 * each call, which allocates 176 bytes.
 */
final class ReusedArrayAccess extends AbstractData<byte[]> implements DataAccess<byte[]> {
  private transient byte[] array = {};
  private transient BytesStore<?, byte[]> wrapped = BytesStore.wrap(array);

  @Override
  @SuppressWarnings("ReferenceEquality") // It asks whether this is the same array.
  public Data<byte[]> getData(byte[] instance) {
    if (instance != array) {
      array = instance;
      wrapped = BytesStore.wrap(instance);
    }
    return this;
  }

  @Override
  public RandomDataInput bytes() {
    return wrapped;
  }

  @Override
  public long offset() {
    return wrapped.start();
  }

  @Override
  public long size() {
    return array.length;
  }

  @Override
  public byte[] get() {
    return array;
  }

  @Override
  public byte[] getUsing(byte @Nullable [] using) {
    return array.clone();
  }

  /** Keeps the wrapper, for the next call. */
  @Override
  public void uninit() {}

  @Override
  public DataAccess<byte[]> copy() {
    return new ReusedArrayAccess();
  }
}
