package io.dhash.bench.workload;

import io.dhash.Engine;
import io.dhash.LongHash;
import io.dhash.LongMap;
import io.dhash.bench.store.Client;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;

/**
 * The other maps of a large application: every engine with every hash, through handles and by plain
 * calls, and the peers, with several classes of key. They are used in turns before the measured map
 * is, and through the same methods, so the compiler's profiles have seen them all.
 */
public final class Crowd implements AutoCloseable {
  /** The system property that puts a crowd into a benchmark's JVM. */
  public static final String PROPERTY = "dhash.bench.crowd";

  private static final LongHash USERS_HASH = (key, seed) -> Long.rotateLeft(key * 31, 17) ^ seed;
  private static final List<LongHash> HASHES =
      List.of(LongHash.FAST, LongHash.JENKINS, LongHash.SIPHASH, USERS_HASH);
  private static final List<LongFunction<Object>> KEY_CLASSES =
      List.of(Long::toString, key -> new UUID(key, 0), List::of, Long::valueOf);

  /** The keys that a map gets at each turn. It keeps half of them, and so grows. */
  private static final int KEYS_PER_TURN = 16;

  private final List<Store> stores = new ArrayList<>();

  /** Opens the maps, and gives each this many turns. They stay open until {@link #close}. */
  Crowd(int turns) {
    for (Engine engine : Engine.values()) {
      for (LongHash hash : HASHES) {
        stores.add(DhashStore.throughHandles(LongMap.builder().engine(engine).hash(hash)));
        stores.add(DhashStore.byPlainCalls(LongMap.builder().engine(engine).hash(hash)));
      }
    }
    stores.add(LongContender.CHM.open(0));
    stores.add(LongContender.JCTOOLS.open(0));
    Map<Object, Long> objects = new ConcurrentHashMap<>();
    for (long first = 0; first < (long) turns * KEYS_PER_TURN; first += KEYS_PER_TURN) {
      for (Store store : stores) {
        use(store, first);
      }
      for (LongFunction<Object> keyClass : KEY_CLASSES) {
        use(objects, keyClass, first);
      }
    }
  }

  List<Store> stores() {
    return stores;
  }

  @Override
  public void close() {
    stores.forEach(Store::close);
  }

  private static void use(Store store, long first) {
    try (Client client = store.client()) {
      for (long index = first; index < first + KEYS_PER_TURN; index++) {
        long key = Keys.mixed(index);
        long value = Keys.value(index);
        Keys.check(client.get(key), Client.MISSING);
        Keys.check(client.put(key, value), Client.MISSING);
        Keys.check(client.get(key), value);
        Keys.check(client.replace(key, value), value);
        Keys.check(index % 2 == 0 ? client.remove(key) : client.put(key, value), value);
      }
    }
  }

  private static void use(Map<Object, Long> map, LongFunction<Object> keyClass, long first) {
    for (long index = first; index < first + KEYS_PER_TURN; index++) {
      long key = Keys.mixed(index);
      long value = Keys.value(index);
      Keys.check(Client.unbox(map.put(keyClass.apply(key), value)), Client.MISSING);
      Keys.check(Client.unbox(map.get(keyClass.apply(key))), value);
      Keys.check(Client.unbox(map.replace(keyClass.apply(key), value)), value);
      if (index % 2 == 0) {
        Keys.check(Client.unbox(map.remove(keyClass.apply(key))), value);
      }
    }
  }
}
