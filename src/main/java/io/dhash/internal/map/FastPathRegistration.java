package io.dhash.internal.map;

import io.dhash.internal.engine.FastPath;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.reclaim.Registration;
import org.jspecify.annotations.Nullable;

/**
 * A registration that caches its engine's fast path, which saves each call some loads. The cache is
 * safe because whoever replaces the fast path recalls the registrations before it retires the old
 * table.
 */
public final class FastPathRegistration extends Registration {
  private final LongEngine engine;
  private final RecursionGuard guard;
  private final boolean readable;
  private @Nullable FastPath fastPath;

  /** The same, unless the map cannot have optimistic reads. */
  private @Nullable FastPath lookupPath;

  // The owner writes the mark in each call, so this keeps it off the next object's cache line.
  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  FastPathRegistration(LongEngine engine, RecursionGuard guard) {
    super(engine.reclaimer());
    this.engine = engine;
    this.guard = guard;
    this.readable = engine.allocator().region().staysReadable();
  }

  /**
   * As {@link LongEngine#fastPathIfAny}, for a call that has entered. It may also be null by
   * chance.
   */
  public @Nullable FastPath fastPathIfAny() {
    return fastPath;
  }

  /** Like {@link #fastPathIfAny}, for an optimistic read that has found itself admitted. */
  public @Nullable FastPath lookupPathIfAny() {
    return lookupPath;
  }

  /**
   * The quick lookup of an admitted handle that has no {@link #lookupPathIfAny}. Returns what
   * {@link FastPath#get(long)} would.
   */
  public long getOtherwise(long key, long stamp) {
    if (readable) {
      return engine.getOptimistically(key, this, stamp);
    }
    if (!tryEnter()) {
      return FastPath.FALLBACK;
    }
    try {
      FastPath marked = fastPath;
      return marked == null ? FastPath.FALLBACK : marked.get(key);
    } finally {
      leave();
    }
  }

  @Override
  protected void onAdmitted() {
    FastPath current = engine.fastPathIfAny();
    fastPath = guard.isWatching() ? null : current;
    lookupPath = readable ? current : null;
  }

  /**
   * An old fast path refers to its table and so to every later one, and would keep them all on the
   * heap.
   */
  @Override
  protected void dropCachedState() {
    fastPath = null;
    lookupPath = null;
  }
}
