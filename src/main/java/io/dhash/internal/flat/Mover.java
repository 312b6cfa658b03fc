package io.dhash.internal.flat;

import static io.dhash.internal.memory.Bits.isNonZero;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Moves slots to the next table: freeze, copy, mark as moved. Any number of threads may move the
 * same slot, and none waits for another. Lock-free.
 */
final class Mover {
  private final AtomicReference<Parcel[]> parcels = new AtomicReference<>(new Parcel[0]);

  /** The parcel of a word that is frozen. */
  Parcel parcelOf(long word) {
    return parcels.get()[(int) (word - Words.FIRST_FROZEN)];
  }

  /** Moves every claimed slot of a chunk. One that is claimed later never gets a value (F2). */
  void moveChunk(Prober prober, Rehash rehash, long chunk) {
    Table source = rehash.source;
    short[] claimed = prober.claimed();
    int count = 0;
    long first = source.slot(chunk * Chunks.SLOTS);
    int length = (int) Math.min(Chunks.SLOTS, source.slots());
    for (int i = 0; i < length; i++) {
      long slot = first + (long) i * Slots.BYTES;
      claimed[count] = (short) (slot - first);
      count += (int) isNonZero(Slots.key(slot)); // A branch would be mispredicted half the time.
    }
    if (rehash.target.usesFastHash()) {
      touchHomes(prober, rehash.target, first, claimed, count);
    }
    for (int i = 0; i < count; i++) {
      move(prober, rehash, first + claimed[i]);
    }
  }

  /** Overlaps the cache misses that the CASes would take one at a time. */
  private static void touchHomes(
      Prober prober, Table target, long first, short[] claimed, int count) {
    long[] homes = prober.homes();
    int present = 0;
    for (int i = 0; i < count; i++) {
      long slot = first + claimed[i];
      homes[present] = target.slot(target.fastHome(Slots.key(slot)));
      present += (int) isNonZero(Slots.word(slot) & -Words.FIRST_ALIAS);
    }
    prober.touchHomes(present);
  }

  /** Returns when a claimed slot is {@link Words#MOVED}. */
  void move(Prober prober, Rehash rehash, long slot) {
    boolean moved = false;
    while (!moved) {
      long word = Slots.word(slot);
      if (Words.isValue(word)) {
        moved = tryFreeze(prober, rehash, slot, word);
      } else if (Words.isVacant(word)) {
        moved = Slots.casWord(slot, word, Words.MOVED);
      } else {
        moved = word == Words.MOVED || tryHelp(rehash.target, slot, parcelOf(word));
      }
    }
  }

  private boolean tryFreeze(Prober prober, Rehash rehash, long slot, long word) {
    long key = Slots.key(slot);
    // The user's hash runs before the freeze, so that a helper never has to run it.
    long home = rehash.homeOrStray(prober, key);
    Parcel parcel = prober.parcel != null ? prober.parcel : newParcel();
    prober.parcel = null;
    parcel.fill(word, home);
    boolean frozen = Slots.casWord(slot, word, parcel.mark);
    if (frozen) {
      deliver(rehash.target, slot, key, word, home);
    }
    prober.parcel = parcel;
    return frozen;
  }

  private static boolean tryHelp(Table target, long slot, Parcel parcel) {
    long key = Slots.key(slot);
    long word = parcel.word();
    long home = parcel.home();
    if (!parcel.stillFreezes(slot)) {
      return false;
    }
    deliver(target, slot, key, word, home);
    return true;
  }

  /** A thread that comes late finds the key claimed and its word written, and changes nothing. */
  private static void deliver(Table target, long slot, long key, long word, long home) {
    if (home == Parcel.STRAY) {
      target.adoptStray(key);
      home = target.fastHome(key);
    }
    long copy = target.find(key, home);
    while (copy < 0) {
      copy = Slots.claim(~copy, key) ? ~copy : target.find(key, home);
    }
    var _ = Slots.casWord(copy, Words.UNWRITTEN, word);
    Slots.releaseAsMoved(slot);
  }

  private Parcel newParcel() {
    while (true) {
      Parcel[] known = parcels.get();
      Parcel parcel = new Parcel(Words.FIRST_FROZEN + known.length);
      if (Words.isValue(parcel.mark)) {
        throw new IllegalStateException("too many threads are in the map at once");
      }
      Parcel[] more = Arrays.copyOf(known, known.length + 1);
      more[known.length] = parcel;
      if (parcels.compareAndSet(known, more)) {
        return parcel;
      }
    }
  }
}
