package io.dhash.internal.map;

import io.dhash.internal.iteration.Walk;
import io.dhash.internal.reclaim.ThreadRecord;

/**
 * An iteration over a map of longs. Each step is a call of its own, so an idle cursor holds nothing
 * up.
 */
public final class LongCursor {
  private final MapAccess access;
  private final Walk walk;
  private boolean atEntry;

  LongCursor(MapAccess access, Walk walk) {
    access.checkOpen();
    this.access = access;
    this.walk = walk;
  }

  /** Moves to the next entry, and returns false if there is none. */
  public boolean next() {
    Walk.Step step;
    do {
      ThreadRecord thread = access.enter();
      try {
        step = walk.advance(thread);
      } finally {
        access.exit(thread);
      }
    } while (step == Walk.Step.SEARCHING);
    atEntry = step == Walk.Step.ENTRY;
    return atEntry;
  }

  public long key() {
    checkAtEntry(access, atEntry);
    return walk.key();
  }

  public long value() {
    checkAtEntry(access, atEntry);
    return walk.value();
  }

  static void checkAtEntry(MapAccess access, boolean atEntry) {
    access.checkOpen();
    if (!atEntry) {
      throw new IllegalStateException("the cursor is at no entry: next() must return true first");
    }
  }
}
