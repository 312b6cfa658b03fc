package io.dhash.stress.torture.checker;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** What the checker knows of one cell of a slab. */
final class Cell {
  /** As a link, a key or a value, it is nothing that a test stores. */
  static final long POISON = 0xDEAD_DEAD_DEAD_DEA8L;

  enum State {
    /** In its slab's bitmap. */
    FREE,
    /** In a thread record's cache, and not yet used. */
    READY,
    LIVE,
    RETIRED
  }

  final long address;

  /** All but the first word, which the allocator uses while the cell is out of use. */
  private final MemorySegment body;

  private final Accessors accessors = new Accessors();
  private State state = State.FREE;

  // When it was last retired, and when the last life before its present one was.
  private long retiredAt;
  private long formerLifeRetiredAt;

  @SuppressWarnings("restricted")
  Cell(long address, int bytes) {
    this.address = address;
    this.body = MemorySegment.ofAddress(address).reinterpret(bytes).asSlice(Long.BYTES);
    poison();
  }

  synchronized State state() {
    return state;
  }

  synchronized void touch(Call call) {
    if (state == State.FREE || state == State.READY) {
      throw new Violation("use after free of " + this);
    }
    accessors.add(call);
  }

  /** A cell that was retired before a lookup began is out of its reach, until it is used anew. */
  synchronized void peek(Lookup lookup) {
    if (state == State.FREE || state == State.READY) {
      lookup.noteStaleRead("freed memory, in " + this);
    } else if (formerLifeRetiredAt > lookup.began) {
      lookup.noteStaleRead("reused memory, in " + this);
    }
  }

  synchronized void supply() {
    require(state == State.FREE, "double allocation");
    requirePoison();
    state = State.READY;
  }

  /** Returns whether the cell comes straight from its grace period. */
  synchronized boolean allocate() {
    require(state == State.READY || state == State.RETIRED, "double allocation");
    boolean reused = state == State.RETIRED;
    endUse("reused");
    state = State.LIVE;
    formerLifeRetiredAt = retiredAt;
    return reused;
  }

  synchronized void retire(long now) {
    require(state == State.LIVE, "double retire");
    state = State.RETIRED;
    retiredAt = now;
  }

  synchronized void free() {
    require(state != State.FREE, "double free");
    require(state != State.LIVE, "free without retire");
    endUse("freed");
    state = State.FREE;
  }

  private void endUse(String fate) {
    if (state == State.RETIRED) {
      accessors.requireAllGone(this, fate);
      poison();
    } else {
      requirePoison();
    }
  }

  private void poison() {
    for (long at = 0; at < body.byteSize(); at += Long.BYTES) {
      body.set(ValueLayout.JAVA_LONG, at, POISON);
    }
  }

  /** Finds the writes that do not pass the seam, such as bulk copies. */
  private void requirePoison() {
    for (long at = 0; at < body.byteSize(); at += Long.BYTES) {
      require(body.get(ValueLayout.JAVA_LONG, at) == POISON, "write after free");
    }
  }

  private void require(boolean holds, String fault) {
    if (!holds) {
      throw new Violation(fault + " of " + this);
    }
  }

  @Override
  public String toString() {
    return "the %s cell at %#x".formatted(state(), address);
  }
}
