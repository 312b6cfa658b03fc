package io.dhash.bench.real;

import io.dhash.bench.store.Client;
import io.dhash.bench.workload.Keys;
import java.lang.constant.ConstantDescs;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * The code of every {@link Layer}. {@link Layers} defines a copy of this class for each, so the
 * compiler sees distinct methods with profiles of their own, and no recursion. The next layer is a
 * constant, so a layer that is inlined takes no instruction.
 */
final class Relay implements Layer {
  private static final @Nullable Layer NEXT = next();

  @Override
  public long get(Client client, long key) {
    return NEXT == null ? client.get(key) : NEXT.get(client, key);
  }

  @Override
  public long put(Client client, long key, long value) {
    return NEXT == null ? client.put(key, value) : NEXT.put(client, key, value);
  }

  @Override
  public long remove(Client client, long key) {
    return NEXT == null ? client.remove(key) : NEXT.remove(client, key);
  }

  @Override
  public long lookUp(Client client, long oldest, int live, long random) {
    for (int i = 0; i < OPERATIONS; i++) {
      random = Keys.next(random);
      long index = oldest + Keys.below(random, live);
      Keys.check(get(client, Keys.mixed(index)), Keys.value(index));
    }
    return random;
  }

  @Override
  public long slide(Client client, long oldest, int live) {
    for (int i = 0; i < OPERATIONS; i += 2, oldest++) {
      long newest = oldest + live;
      Keys.check(put(client, Keys.mixed(newest), Keys.value(newest)), Client.MISSING);
      Keys.check(remove(client, Keys.mixed(oldest)), Keys.value(oldest));
    }
    return oldest;
  }

  private static @Nullable Layer next() {
    try {
      return MethodHandles.classData(
          MethodHandles.lookup(), ConstantDescs.DEFAULT_NAME, Layer.class);
    } catch (IllegalAccessException e) {
      throw new LinkageError("a class may read its own data", e);
    }
  }
}
