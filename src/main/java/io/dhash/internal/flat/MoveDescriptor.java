package io.dhash.internal.flat;

import io.dhash.internal.memory.Padding;
import java.lang.invoke.VarHandle;

/**
 * What a frozen slot held and where that goes, so that any thread can finish the move.
 *
 * <p>Its owner fills it again only when the slot is {@link Words#MOVED}, and a slot freezes once.
 * So whoever sees its mark in a slot both before and after reading it has read the right contents,
 * and no sequence number is needed.
 */
final class MoveDescriptor extends Padding {
  /** The word of a slot that this move descriptor has frozen. */
  final long mark;

  private long word;

  /** The key's home in the target, or -1 if the user's hash has thrown for it. */
  private long home;

  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15;

  MoveDescriptor(long mark) {
    this.mark = mark;
  }

  /** The CAS that freezes the slot publishes this. */
  void fill(long frozenWord, long targetHome) {
    VarHandle.releaseFence(); // Whoever reads this sees that the last slot has moved.
    word = frozenWord;
    home = targetHome;
  }

  long word() {
    return word;
  }

  long home() {
    return home;
  }

  /** Whether what the caller has just read from this move descriptor belongs to the slot. */
  boolean stillFreezes(long slot) {
    VarHandle.acquireFence(); // Its partner is in fill.
    return Slots.word(slot) == mark;
  }
}
