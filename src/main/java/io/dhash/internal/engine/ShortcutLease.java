package io.dhash.internal.engine;

import io.dhash.internal.reclaim.Lease;
import org.jspecify.annotations.Nullable;

/**
 * A lease that keeps its engine's shortcut at hand, which saves each call a load: 3% of a lookup in
 * a large map. Whoever replaces the shortcut recalls the leases before it retires the old table.
 */
public final class ShortcutLease extends Lease {
  private final LongEngine engine;
  private @Nullable Shortcut shortcut;

  public ShortcutLease(LongEngine engine, Object handle) {
    super(engine.reclaimer(), handle);
    this.engine = engine;
  }

  /** As {@link LongEngine#shortcutIfAny}, for a lease that {@link #isCurrent}. */
  public @Nullable Shortcut shortcutIfAny() {
    return shortcut;
  }

  @Override
  protected void onAdmitted() {
    shortcut = engine.shortcutIfAny();
  }

  /** An old shortcut can lead to every later table's objects. */
  @Override
  protected void forget() {
    shortcut = null;
  }
}
