package io.dhash;

import static io.dhash.Arguments.inRange;
import static io.dhash.Arguments.notNull;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.flat.FlatEngine;
import io.dhash.internal.hash.Seeds;
import io.dhash.internal.maintenance.Chore;
import io.dhash.internal.memory.Budget;
import io.dhash.internal.memory.NativeAccess;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.relativistic.RelativisticEngine;
import io.dhash.internal.table.DhashEngine;
import io.dhash.internal.table.Lists;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The settings that every kind of map has. A bad one throws {@link IllegalArgumentException}.
 *
 * @param <B> the builder of one kind of map
 */
public abstract sealed class MapBuilder<B extends MapBuilder<B>>
    permits LongMap.Builder, BytesMap.Builder {
  private long expectedSize;
  private OptionalLong maxBytes = OptionalLong.empty();
  private Engine engine = Engine.DHASH;
  private LongHash hash = LongHash.FAST;
  private OptionalLong seed = OptionalLong.empty();
  private @Nullable Maintenance maintenance;
  private Tuning tuning = Tuning.DEFAULT;

  MapBuilder() {}

  abstract B self();

  /** Sizes the first table for this many entries, and keeps the map from shrinking below it. */
  public final B expectedSize(long expectedSize) {
    this.expectedSize = inRange("expectedSize", expectedSize, 0, Long.MAX_VALUE);
    return self();
  }

  /**
   * Sets the budget for native memory, at least 256 KiB. The default is the memory of the machine
   * or container, up to 32 GiB. Only what is in use is committed.
   */
  public final B maxBytes(long maxBytes) {
    this.maxBytes = OptionalLong.of(inRange("maxBytes", maxBytes, Budget.MIN, Long.MAX_VALUE));
    return self();
  }

  /** Chooses the algorithm. The default is {@link Engine#DHASH}. */
  public final B engine(Engine engine) {
    this.engine = notNull("engine", engine);
    return self();
  }

  /** Chooses the first hash function. The default is {@link LongHash#FAST}. */
  public final B hash(LongHash hash) {
    this.hash = notNull("hash", hash);
    return self();
  }

  /**
   * Sets the first seed. By default it comes from {@code SecureRandom}, as every later one does.
   */
  public final B seed(long seed) {
    this.seed = OptionalLong.of(seed);
    return self();
  }

  /** Leaves the background work to an agent that you run, in place of the shared daemon thread. */
  public final B maintenance(Maintenance maintenance) {
    this.maintenance = notNull("maintenance", maintenance);
    return self();
  }

  /** For this project's tests and experiments. */
  final B tuning(Tuning tuning) {
    this.tuning = tuning;
    return self();
  }

  private LongEngine open(long missingValue, long size) {
    NativeAccess.check();
    Settings settings =
        new Settings(
            missingValue,
            size,
            Budget.usable(maxBytes.orElseGet(Budget::ofMachine)),
            BuiltInHash.hasherOf(hash),
            seed.orElseGet(Seeds::next),
            tuning);
    try {
      return switch (engine) {
        case DHASH -> DhashEngine.open(settings, Lists.LOCK_FREE);
        case DHASH_LAZY -> DhashEngine.open(settings, Lists.LAZY);
        case RELATIVISTIC -> RelativisticEngine.open(settings);
        case FLAT -> FlatEngine.open(settings);
      };
    } catch (RegionFull full) {
      throw new MapFullException("there is no memory for a map of " + size + " entries");
    }
  }

  final Engine engine() {
    return engine;
  }

  final LongHash hash() {
    return hash;
  }

  final Tuning tuning() {
    return tuning;
  }

  /** Opens an engine for the expected size, or for more {@code entries} as far as they fit. */
  final LongEngine openEngine(long missingValue, long entries) {
    LongEngine opened = open(missingValue, expectedSize);
    if (entries > expectedSize) {
      long fitting = Math.min(entries, opened.capacity());
      opened.close();
      return open(missingValue, fitting);
    }
    return opened;
  }

  /** Lets a map that was sized for a snapshot shrink as far as the settings allow. */
  final void endPresizing(LongEngine loaded) {
    loaded.expect(expectedSize);
  }

  final Lifetime startLifetime(LongEngine opened, Chore chore) {
    return new Lifetime(opened, chore, maintenance);
  }
}
