package io.dhash.internal.flat;

import io.dhash.internal.memory.Padding;
import java.lang.invoke.VarHandle;

/**
 * Holds the value of a frozen slot and the key's home in the target, so that any thread can finish
 * the move. The slot's word is then this descriptor's {@link #mark}.
 *
 * <p>The owner fills the descriptor again only after the slot has become {@link Words#MOVED}, and a
 * slot is frozen only once. So a thread that sees the mark in a slot both before and after reading
 * the descriptor has read the right contents, and no sequence number is needed.
 */
final class MoveDescriptor extends Padding {
  /** The word that a slot holds while this descriptor freezes it. */
  final long mark;

  /** The word that the slot held before it was frozen. */
  private long word;

  /** The key's home in the target, or -1 if the user's hash has thrown for it. */
  private long home;

  // Padding, which keeps the fields above off the cache lines of the next object.
  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  MoveDescriptor(long mark) {
    this.mark = mark;
  }

  /** Prepares the next move. The CAS that freezes the slot publishes these plain stores. */
  void fill(long frozenWord, long targetHome) {
    // This pairs with the fence in stillFreezes. A thread that reads the new contents then also
    // sees that the previous slot has moved.
    VarHandle.releaseFence();
    word = frozenWord;
    home = targetHome;
  }

  long word() {
    return word;
  }

  long home() {
    return home;
  }

  /** Whether what the caller has just read from this descriptor belongs to the slot. */
  boolean stillFreezes(long slot) {
    // This pairs with the fence in fill.
    VarHandle.acquireFence();
    return Slots.word(slot) == mark;
  }
}
