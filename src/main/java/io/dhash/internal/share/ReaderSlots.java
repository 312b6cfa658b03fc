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
 * The seats of one attachment: as many as it has ever had lookups running at once. A lookup takes
 * an idle seat and announces its epoch with a single CAS, so between lookups the reader does not
 * delay the owner's reclamation.
 */
final class ReaderSlots {
  /**
   * The pause between attempts, when the roster is full and every seat of this attachment is in
   * use.
   */
  private static final long PAUSE_NANOS = 10_000;

  private final OpenFile file;
  private final FileView view;
  private final long roster;
  private final long ticket;

  /**
   * The offsets of this attachment's seats. {@link #tryAdd} replaces the array, and never changes
   * it.
   */
  private volatile long[] own = {};

  /** Takes a ticket and the first seat, so that no lookup can fail for want of a seat. */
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

  /**
   * Announces the epoch in a seat, and returns it for {@link #leave}. It waits only if the roster
   * is full.
   */
  long enter(long epoch) {
    int home = (int) Thread.currentThread().threadId() & 0xFFFF;
    while (true) {
      long[] seen = own;
      for (int i = 0; i < seen.length; i++) {
        long seat = seen[(home + i) % seen.length];
        // This CAS comes before the lookup's loads. Its partner, ReaderSlotWatcher.haveAnnounced,
        // scans the seats after an unlink. So either the scan sees this seat, or the lookup sees
        // the unlink.
        if (view.casVolatile(seat + Seat.EPOCH, 0, epoch)) {
          return seat;
        }
      }
      if (!tryAdd(seen)) {
        Parking.parkUninterruptibly(PAUSE_NANOS);
      }
    }
  }

  /**
   * Goes idle. The release store pairs with the owner's scan, so the lookup's loads precede any
   * reuse.
   */
  void leave(long seat) {
    view.storeRelease(seat + Seat.EPOCH, 0);
  }

  /** The position of a seat in the roster, below {@link Roster#MAX_SEATS}. */
  int indexOf(long seat) {
    return (int) ((seat - roster - Roster.SEATS) / Seat.BYTES);
  }

  /**
   * Takes one more seat, unless another thread has just done so. Returns false if the roster is
   * full.
   */
  private synchronized boolean tryAdd(long[] seen) {
    if (own.length > seen.length) {
      return true;
    }
    for (int index = 0; index < Roster.MAX_SEATS; index++) {
      long seat = roster + Roster.SEATS + (long) index * Seat.BYTES;
      long holder = view.loadVolatile(seat + Seat.TICKET);
      boolean vacant =
          holder == 0 || (holder != ticket && holder != Ticket.OWNER && !file.isLocked(holder));
      // A racing close may have freed the file descriptor, so that isLocked asked about another
      // file. The view was closed before that, so this CAS then throws.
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

  /**
   * Makes the owner's scan cover this many seats. It must precede the first announcement in a new
   * seat.
   */
  private void raiseSeatsUsed(long count) {
    long word = roster + Roster.SEATS_USED;
    long used;
    do {
      used = view.loadVolatile(word);
    } while (used < count && !view.casVolatile(word, used, count));
  }
}
