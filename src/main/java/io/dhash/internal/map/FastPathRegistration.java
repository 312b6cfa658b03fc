package io.dhash.internal.map;

import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.reclaim.Registration;
import org.jspecify.annotations.Nullable;

/**
 * A registration that caches its engine's fast path. That saves each call a load, which is 3% of a
 * lookup in a large map. The cache is safe because whoever replaces the fast path recalls the
 * registrations before it retires the old table.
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

  /**
   * An old fast path refers to its table and so to every later one, and would keep them all on the
   * heap.
   */
  @Override
  protected void dropCachedState() {
    fastPath = null;
  }
}
