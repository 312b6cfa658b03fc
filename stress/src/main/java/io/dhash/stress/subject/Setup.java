package io.dhash.stress.subject;

import io.dhash.Backstage;
import io.dhash.LongHash;
import io.dhash.Maintenance;
import io.dhash.MapBuilder;
import io.dhash.internal.engine.Tuning;
import java.util.function.Consumer;

/** The builder settings that a suite wants, for any kind of map. Immutable. */
public final class Setup {
  public static final Setup DEFAULT = new Setup(_ -> {}, LongHash.FAST);

  private final Consumer<MapBuilder<?>> steps;
  private final LongHash hash;

  private Setup(Consumer<MapBuilder<?>> steps, LongHash hash) {
    this.steps = steps;
    this.hash = hash;
  }

  public Setup expectedSize(long expectedSize) {
    return then(builder -> builder.expectedSize(expectedSize));
  }

  public Setup maxBytes(long maxBytes) {
    return then(builder -> builder.maxBytes(maxBytes));
  }

  public Setup hash(LongHash hash) {
    return new Setup(steps.andThen(builder -> builder.hash(hash)), hash);
  }

  LongHash hash() {
    return hash;
  }

  public Setup seed(long seed) {
    return then(builder -> builder.seed(seed));
  }

  public Setup maintenance(Maintenance maintenance) {
    return then(builder -> builder.maintenance(maintenance));
  }

  public Setup tuning(Tuning tuning) {
    return then(builder -> Backstage.tune(builder, tuning));
  }

  <B extends MapBuilder<B>> B applyTo(B builder) {
    steps.accept(builder);
    return builder;
  }

  private Setup then(Consumer<MapBuilder<?>> step) {
    return new Setup(steps.andThen(step), hash);
  }
}
