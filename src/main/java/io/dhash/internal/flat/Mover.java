package io.dhash.internal.flat;

import static io.dhash.internal.memory.Bits.isNonZero;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Moves slots to the next table in three steps: freeze the slot, copy its entry, and set it to
 * {@code MOVED}. Any number of threads may move the same slot, and none waits for another.
 * Lock-free.
 */
final class Mover {
  /**
   * Every move descriptor, indexed by its mark. The array is copied to add one, and is published
   * before any slot holds the new mark.
   */
  private final AtomicReference<MoveDescriptor[]> descriptors =
      new AtomicReference<>(new MoveDescriptor[0]);

  /** The move descriptor that a frozen word names. */
  MoveDescriptor descriptorOf(long word) {
    return descriptors.get()[(int) (word - Words.FIRST_FROZEN)];
  }

  /** Moves every claimed slot of a chunk. A slot that is claimed later never gets a value (F2). */
  void moveChunk(FlatContext context, Rehash rehash, long chunk) {
    Table source = rehash.source;
    short[] claimed = context.claimed();
    int count = 0;
    long first = source.slot(chunk * Chunks.SLOTS);
    int length = (int) Math.min(Chunks.SLOTS, source.buckets());
    for (int i = 0; i < length; i++) {
      long slot = first + (long) i * Slots.BYTES;
      claimed[count] = (short) (slot - first);
      // Count without a branch, which would be mispredicted half of the time.
      count += (int) isNonZero(Slots.key(slot));
    }
    if (rehash.target.usesFastHash()) {
      touchHomes(context, rehash.target, first, claimed, count);
    }
    for (int i = 0; i < count; i++) {
      move(context, rehash, first + claimed[i]);
    }
  }

  /**
   * Prefetches the target's home slots for the keys that have a value. The CASes of the moves would
   * otherwise take those cache misses one at a time.
   */
  private static void touchHomes(
      FlatContext context, Table target, long first, short[] claimed, int count) {
    long[] homes = context.homes();
    int present = 0;
    for (int i = 0; i < count; i++) {
      long slot = first + claimed[i];
      homes[present] = target.slot(target.fastBucket(Slots.key(slot)));
      present += (int) isNonZero(Slots.word(slot) & -Words.FIRST_ALIAS);
    }
    context.touchHomes(present);
  }

  /**
   * Moves a claimed slot, or helps the thread that is moving it. On return it is {@link
   * Words#MOVED}.
   */
  void move(FlatContext context, Rehash rehash, long slot) {
    boolean moved = false;
    while (!moved) {
      long word = Slots.word(slot);
      if (Words.isValue(word)) {
        moved = tryFreeze(context, rehash, slot, word);
      } else if (Words.isVacant(word)) {
        moved = Slots.casWord(slot, word, Words.MOVED);
      } else {
        moved = word == Words.MOVED || tryHelp(rehash.target, slot, descriptorOf(word));
      }
    }
  }

  /** Freezes and moves a slot. Returns false if the slot no longer holds {@code word}. */
  private boolean tryFreeze(FlatContext context, Rehash rehash, long slot, long word) {
    long key = Slots.key(slot);
    // The user's hash runs before the freeze, so that a helper never has to run it.
    long home = rehash.tryTargetBucket(context, key);
    MoveDescriptor descriptor = context.descriptor != null ? context.descriptor : newDescriptor();
    context.descriptor = null;
    descriptor.fill(word, home);
    boolean frozen = Slots.casWord(slot, word, descriptor.mark);
    if (frozen) {
      deliver(rehash.target, slot, key, word, home);
    }
    context.descriptor = descriptor;
    return frozen;
  }

  /** Finishes another thread's move. Returns false if the slot is no longer frozen. */
  private static boolean tryHelp(Table target, long slot, MoveDescriptor descriptor) {
    long key = Slots.key(slot);
    long word = descriptor.word();
    long home = descriptor.home();
    if (!descriptor.stillFreezes(slot)) {
      return false;
    }
    deliver(target, slot, key, word, home);
    return true;
  }

  /**
   * Copies a frozen entry to the target, and sets its slot to {@code MOVED}. A thread that comes
   * late finds the key claimed and its word written, and changes nothing (F3).
   */
  private static void deliver(Table target, long slot, long key, long word, long home) {
    if (home < 0) {
      // The user's hash threw, so the default hash places the key. The proposal always stands,
      // because no writer can add the key to the target while its slot is frozen.
      target.strays.adopt(key, () -> true);
      home = target.fastBucket(key);
    }
    long copy = target.find(key, home);
    while (copy < 0) {
      copy = Slots.claim(~copy, key) ? ~copy : target.find(key, home);
    }
    var _ = Slots.casWord(copy, Words.UNWRITTEN, word);
    Slots.releaseAsMoved(slot);
  }

  private MoveDescriptor newDescriptor() {
    while (true) {
      MoveDescriptor[] known = descriptors.get();
      MoveDescriptor descriptor = new MoveDescriptor(Words.FIRST_FROZEN + known.length);
      if (Words.isValue(descriptor.mark)) {
        throw new IllegalStateException("too many threads are in the map at once");
      }
      MoveDescriptor[] more = Arrays.copyOf(known, known.length + 1);
      more[known.length] = descriptor;
      if (descriptors.compareAndSet(known, more)) {
        return descriptor;
      }
    }
  }
}
