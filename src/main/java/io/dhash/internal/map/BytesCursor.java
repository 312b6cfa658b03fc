package io.dhash.internal.map;

import io.dhash.internal.bytes.EntryWalk;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * An iteration over a map of bytes. Each step is a call of its own, so an idle cursor holds nothing
 * up.
 */
public final class BytesCursor {
  private final MapAccess access;
  private final EntryWalk walk;

  /**
   * Keeps a second thread out of {@link #next}. It could read an address that the first had found,
   * after the first's call has ended. The CAS pairs with the release store at the end of the
   * previous call.
   */
  private final AtomicBoolean moving = new AtomicBoolean();

  private EntryWalk.@Nullable Entry entry;

  BytesCursor(MapAccess access, EntryWalk walk) {
    access.checkOpen();
    this.access = access;
    this.walk = walk;
  }

  /** Moves to the next entry and copies it. Returns false if there is none. */
  public boolean next() {
    access.checkOpen();
    if (!moving.compareAndSet(false, true)) {
      throw new IllegalStateException("a cursor serves one thread at a time");
    }
    try {
      EntryWalk.Entry next = walk.poll();
      while (next == null && advance()) {
        next = walk.poll();
      }
      entry = next;
      return next != null;
    } finally {
      moving.setRelease(false);
    }
  }

  public byte[] key() {
    return entry().key();
  }

  public byte[] value() {
    return entry().value();
  }

  private boolean advance() {
    ThreadRecord thread = access.enter();
    try {
      return walk.advance(thread);
    } finally {
      access.exit(thread);
    }
  }

  private EntryWalk.Entry entry() {
    EntryWalk.Entry current = entry;
    LongCursor.checkAtEntry(access, current != null);
    return Objects.requireNonNull(current);
  }
}
