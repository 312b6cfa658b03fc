package io.dhash.internal.share;

import io.dhash.internal.layout.Layout.Epoch;
import io.dhash.internal.layout.Layout.Roster;
import io.dhash.internal.layout.Layout.Seat;
import io.dhash.internal.layout.Layout.Ticket;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ExternalReaders;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;

/**
 * The owner's side of the roster: it copies the epoch there, and scans the readers' seats. Readers
 * can write anything to the roster, so a word from it is checked before it goes into an address.
 */
final class ReaderSlotWatcher implements ExternalReaders {
  private final long roster;
  private final LongPredicate isAlive;
  private boolean closed;

  /** {@code isAlive} tells whether the holder of a ticket is still attached. */
  ReaderSlotWatcher(long roster, LongPredicate isAlive) {
    this.roster = roster;
    this.isAlive = isAlive;
    Memory.storePlain(roster, Roster.LAST_TICKET, Ticket.OWNER);
  }

  @Override
  public boolean haveAnnounced(long epoch) {
    for (long seat = seatsEnd(); (seat -= Seat.BYTES) >= roster + Roster.SEATS; ) {
      if (lags(seat, epoch)) {
        // Publish again, in case the thread that began this epoch stalled before it did so.
        publish(epoch);
        return false;
      }
    }
    return true;
  }

  @Override
  public void publish(long epoch) {
    // This CAS pairs with the load before each lookup: a reader that sees an epoch sees every
    // unlink before it. A negative epoch is final, and is never overwritten.
    long seen;
    do {
      seen = Memory.loadVolatile(roster, Roster.EPOCH);
    } while (seen >= 0 && seen < epoch && !Memory.casVolatile(roster, Roster.EPOCH, seen, epoch));
  }

  @Override
  public void evictDead(long epoch) {
    for (long seat = seatsEnd(); (seat -= Seat.BYTES) >= roster + Roster.SEATS; ) {
      long ticket = Memory.loadVolatile(seat, Seat.TICKET);
      // No ticket is given out twice, so this CAS cannot take the seat from a new, live reader. The
      // owner's ticket holds the seat while its epoch is cleared.
      if (lags(seat, epoch)
          && ticket != Ticket.OWNER
          && !isAlive.test(ticket)
          && Memory.casVolatile(seat, Seat.TICKET, ticket, Ticket.OWNER)) {
        Memory.storeRelease(seat, Seat.EPOCH, 0);
        Memory.storeRelease(seat, Seat.TICKET, 0);
      }
    }
  }

  /**
   * This needs no thread record: the region is not freed before {@link #close}, which takes the
   * same lock.
   */
  @Override
  public synchronized List<String> laggards(long epoch) {
    List<String> names = new ArrayList<>();
    for (long seat = roster + Roster.SEATS; !closed && seat < seatsEnd(); seat += Seat.BYTES) {
      if (lags(seat, epoch)) {
        names.add("an attached reader in process " + Memory.loadVolatile(seat, Seat.PID));
      }
    }
    return names;
  }

  /** Makes every later lookup of a reader fail. Call it once, before the map is closed. */
  synchronized void close() {
    closed = true;
    Memory.storeRelease(roster, Roster.EPOCH, Epoch.CLOSED);
  }

  /** The address after the last seat that has ever been used. */
  private long seatsEnd() {
    long used = Math.clamp(Memory.loadVolatile(roster, Roster.SEATS_USED), 0, Roster.MAX_SEATS);
    return roster + Roster.SEATS + used * Seat.BYTES;
  }

  private static boolean lags(long seat, long epoch) {
    long announced = Memory.loadVolatile(seat, Seat.EPOCH);
    return announced != 0 && announced != epoch;
  }
}
