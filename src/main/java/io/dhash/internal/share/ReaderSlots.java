package io.dhash.internal.share;

import io.dhash.internal.layout.Layout.Roster;
import io.dhash.internal.layout.Layout.Seat;
import io.dhash.internal.layout.Layout.Ticket;
import io.dhash.internal.maintenance.Parking;
import io.dhash.internal.memory.FileView;
import io.dhash.internal.memory.OpenFile;
import java.io.IOException;
import java.util.Arrays;

/**
 * The seats of one attachment: as many as it has had lookups at once. A lookup takes an idle one
 * and announces its epoch with a single CAS, so between lookups the reader holds nothing up.
 */
final class ReaderSlots {
  /** For when the roster is full and every seat of this attachment is in a lookup. */
  private static final long PAUSE_NANOS = 10_000;

  private final OpenFile file;
  private final FileView view;
  private final long roster;
  private final long ticket;
  private volatile long[] own = {};

  /** Takes the first seat, so that no lookup can fail for want of one. */
  ReaderSlots(OpenFile file, FileView view, long roster) throws IOException {
    this.file = file;
    this.view = view;
    this.roster = roster;
    this.ticket = view.addVolatile(roster + Roster.LAST_TICKET, 1) + 1;
    if (ticket <= Ticket.OWNER || !file.tryLock(ticket)) {
      throw Attachment.damaged("it gave out ticket " + ticket);
    }
    if (!tryAdd(own)) {
      throw new IllegalStateException("the map has " + Roster.MAX_SEATS + " readers already");
    }
  }

  /** Returns the seat to {@link #leave}. It waits only if the whole roster is taken. */
  long enter(long epoch) {
    int home = (int) Thread.currentThread().threadId() & 0xFFFF;
    while (true) {
      long[] seen = own;
      for (int i = 0; i < seen.length; i++) {
        long seat = seen[(home + i) % seen.length];
        // This CAS comes before the lookup, as an unlink comes before
        // ReaderSlotWatcher.haveAnnounced.
        // Either that scan sees the seat, or the lookup sees the unlink.
        if (view.casVolatile(seat + Seat.EPOCH, 0, epoch)) {
          return seat;
        }
      }
      if (!tryAdd(seen)) {
        Parking.parkUninterruptibly(PAUSE_NANOS);
      }
    }
  }

  void leave(long seat) {
    view.storeRelease(seat + Seat.EPOCH, 0);
  }

  private synchronized boolean tryAdd(long[] seen) {
    if (own.length > seen.length) {
      return true;
    }
    for (int index = 0; index < Roster.MAX_SEATS; index++) {
      long seat = roster + Roster.SEATS + (long) index * Seat.BYTES;
      long holder = view.loadVolatile(seat + Seat.TICKET);
      boolean vacant =
          holder == 0 || (holder != ticket && holder != Ticket.OWNER && !file.isLocked(holder));
      // If a close has given the descriptor to another file, this CAS throws.
      if (vacant && view.casVolatile(seat + Seat.TICKET, holder, ticket)) {
        view.storeRelease(seat + Seat.EPOCH, 0);
        view.storeRelease(seat + Seat.PID, ProcessHandle.current().pid());
        raiseSeatsUsed(index + 1);
        long[] more = Arrays.copyOf(seen, seen.length + 1);
        more[seen.length] = seat;
        own = more;
        return true;
      }
    }
    return false;
  }

  private void raiseSeatsUsed(long count) {
    long word = roster + Roster.SEATS_USED;
    long used;
    do {
      used = view.loadVolatile(word);
    } while (used < count && !view.casVolatile(word, used, count));
  }
}
