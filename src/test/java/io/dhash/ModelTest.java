package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.engine.Tuning;
import io.dhash.testing.Portable;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;

/** Any sequence of calls gives the answers that a {@link HashMap} gives. */
class ModelTest {
  private static final List<LongHash> HASHES =
      List.of(LongHash.FAST, LongHash.JENKINS, LongHash.SIPHASH, (key, _) -> key & 1);

  enum Kind {
    GET,
    GET_ALL,
    PUT,
    PUT_IF_ABSENT,
    REPLACE,
    REPLACE_IF_EQUAL,
    REMOVE,
    REMOVE_IF_EQUAL,
    ADD,
    COMPUTE_IF_ABSENT,
    COMPUTE,
    MERGE,
    PUT_MANY,
    REMOVE_MANY,
    CLEAR,
    RESEED,
    REBUILD,
    MAINTAIN
  }

  record Call(Kind kind, Via via, long key, long value, long other) {}

  @Property(seed = "20240229", tries = 500)
  void behavesLikeAHashMap(
      @ForAll Engine engine,
      @ForAll boolean portable,
      @ForAll("tunings") Tuning tuning,
      @ForAll("values") long missing,
      @ForAll long seed,
      @ForAll("calls") List<Call> calls) {
    Maintenance maintenance = new Maintenance();
    LongMap.Builder builder = LongMap.builder().engine(engine).tuning(tuning).seed(seed);
    builder.missingValue(missing).maintenance(maintenance);
    try (LongMap map = Portable.forcedIf(portable, builder::build);
        LongMap.Handle handle = map.handle()) {
      Model model = new Model(missing);
      for (Call call : calls) {
        LongOperations target = call.via == Via.MAP ? map : handle;
        if (!reshape(call, new Variant(engine, portable), map, maintenance, model)) {
          assertThat(outcome(call, target)).as("%s", call).isEqualTo(model.outcome(call));
        }
        assertThat(map.size()).isEqualTo(model.entries.size());
      }
      assertThat(MapFixture.contents(map)).isEqualTo(model.entries);
      model.entries.forEach((key, value) -> assertThat(map.get(key)).isEqualTo(value));
    }
  }

  /** Makes the call if it concerns the whole map, and otherwise returns false. */
  private static boolean reshape(
      Call call, Variant variant, LongMap map, Maintenance maintenance, Model model) {
    switch (call.kind) {
      case CLEAR -> {
        map.clear();
        model.entries.clear();
      }
      case RESEED -> map.rebuild();
      case REBUILD ->
          map.rebuild(
              call.key & 63,
              variant.newHash(HASHES.get((int) call.value & 3)),
              1 + (int) (call.other & 1));
      // One step only, so that the calls after it can find a rebuild half done.
      case MAINTAIN -> maintenance.doWork();
      default -> {
        return false;
      }
    }
    return true;
  }

  private static Object outcome(Call call, LongOperations map) {
    long key = call.key;
    try {
      return switch (call.kind) {
        case GET -> List.of(map.get(key), map.containsKey(key));
        case GET_ALL -> {
          long[] values = new long[Model.RUN];
          map.getAll(Model.runFrom(key).toArray(), values);
          yield Arrays.toString(values);
        }
        case PUT -> map.put(key, call.value);
        case PUT_IF_ABSENT -> map.putIfAbsent(key, call.value);
        case REPLACE -> map.replace(key, call.value);
        case REPLACE_IF_EQUAL -> map.replace(key, call.other, call.value);
        case REMOVE -> map.remove(key);
        case REMOVE_IF_EQUAL -> map.remove(key, call.other);
        case ADD -> map.addAndGet(key, call.value);
        case COMPUTE_IF_ABSENT -> map.computeIfAbsent(key, _ -> call.value);
        case COMPUTE -> map.compute(key, (_, old) -> old ^ call.value);
        case MERGE -> map.merge(key, call.value, (old, given) -> old - given);
        case PUT_MANY -> Model.runFrom(key).map(each -> map.put(each, call.value)).sum();
        case REMOVE_MANY -> Model.runFrom(key).map(map::remove).sum();
        default -> throw new AssertionError(call);
      };
    } catch (IllegalArgumentException rejected) {
      return Model.REJECTED;
    }
  }

  @Provide
  Arbitrary<Tuning> tunings() {
    return Arbitraries.of(MapFixture.TINY, new Tuning(2, 1, true), Tuning.DEFAULT);
  }

  /**
   * There are few values, so that expected values often match and results hit the missing value.
   */
  @Provide
  Arbitrary<Long> values() {
    return Arbitraries.of(0L, 1L, -1L, 2L, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  @Provide
  Arbitrary<List<Call>> calls() {
    Arbitrary<Long> keys = Arbitraries.oneOf(values(), Arbitraries.longs().between(-300, 300));
    return Combinators.combine(
            Arbitraries.of(Kind.class), Arbitraries.of(Via.class), keys, values(), values())
        .as(Call::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(300)
        .withSizeDistribution(RandomDistribution.uniform());
  }
}
