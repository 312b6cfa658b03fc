package io.dhash.internal.map;

import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.reclaim.Registration;
import org.jspecify.annotations.Nullable;

/**
 * A registration that keeps its engine's fast path at hand, which saves each call a load: 3% of a
 * lookup in a large map. Whoever replaces the fast path recalls the registrations before it retires
 * the old table.
 */
public final class FastPathRegistration extends Registration {
  private final LongEngine engine;
  private final RecursionGuard guard;
  private @Nullable FastPath fastPath;

  FastPathRegistration(LongEngine engine, RecursionGuard guard, Object handle) {
    super(engine.reclaimer(), handle);
    this.engine = engine;
    this.guard = guard;
  }

  /** As {@link LongEngine#fastPathIfAny}, for a registration that {@link #isCurrent}. */
  public @Nullable FastPath fastPathIfAny() {
    return fastPath;
  }

  @Override
  protected void onAdmitted() {
    fastPath = guard.isWatching() ? null : engine.fastPathIfAny();
  }

  /** An old fast path can lead to every later table's objects. */
  @Override
  protected void forget() {
    fastPath = null;
  }
}
