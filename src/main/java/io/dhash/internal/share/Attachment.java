package io.dhash.internal.share;

import io.dhash.internal.layout.Layout.Epoch;
import io.dhash.internal.layout.Layout.Kind;
import io.dhash.internal.layout.Layout.Roster;
import io.dhash.internal.layout.Layout.Ticket;
import io.dhash.internal.memory.FileView;
import io.dhash.internal.memory.NativeAccess;
import io.dhash.internal.memory.OpenFile;
import io.dhash.internal.schema.Schema;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A read-only attachment to the file of a map, which another process may own. Any thread may call
 * it. It trusts nothing in the file, and touches it only through a {@link FileView}.
 */
public final class Attachment implements AutoCloseable {
  private final OpenFile file;
  private final FileView view;
  private final long epochWord;
  private final ReaderSlots seats;
  private final TableSearch tables;
  private final @Nullable EntrySearch entries;
  private final @Nullable RecordSearch records;
  private final Release release;

  /**
   * When this becomes unreachable, together with the attachment, the cleaner runs {@link #release}.
   */
  private final Object token;

  private Attachment(OpenFile file, FileView view, long size, int kind, @Nullable Schema schema)
      throws IOException {
    long roster = HeaderCheck.rosterOf(file, view, size, kind);
    if (schema != null) {
      HeaderCheck.checkSchema(file, view, schema);
    }
    view.allowWrites(roster, Roster.BYTES);
    this.file = file;
    this.view = view;
    this.epochWord = roster + Roster.EPOCH;
    this.seats = new ReaderSlots(file, view, roster);
    this.tables = new TableSearch(view);
    this.entries = kind == Kind.BYTES ? new EntrySearch(view, tables) : null;
    this.records = schema != null ? new RecordSearch(view, tables, schema.bytes()) : null;
    this.release = new Release(file, view, new AtomicBoolean());
    if (!pollOwner()) {
      throw ended(view.loadVolatile(epochWord));
    }
    long seat = enter();
    tables.checkHash();
    seats.leave(seat);
    this.token = NativeAccess.whenUnreachable(release);
  }

  /**
   * Attaches to a map of that {@link Kind}, or throws and leaves nothing behind.
   *
   * @param schema the fields that a map of records must have, and null for the other kinds
   */
  public static Attachment open(Path path, int kind, @Nullable Schema schema) throws IOException {
    OpenFile file = OpenFile.open(path);
    FileView view = null;
    Attachment attached = null;
    try {
      long size = file.size();
      HeaderCheck.checkSize(file, size);
      view = new FileView(file, size);
      attached = new Attachment(file, view, size, kind, schema);
      return attached;
    } catch (IndexOutOfBoundsException e) {
      throw new IOException(path + ": " + damaged(e).getMessage(), e);
    } catch (IllegalStateException e) {
      throw new IOException(path + ": " + e.getMessage(), e);
    } finally {
      if (attached == null) {
        new Release(file, view, new AtomicBoolean()).run();
      }
    }
  }

  public long missingValue() {
    release.checkOpen();
    return tables.missingValue();
  }

  public long get(long key) {
    try {
      long seat = enter();
      try {
        return tables.get(key);
      } finally {
        seats.leave(seat);
      }
    } catch (IndexOutOfBoundsException | IllegalStateException e) {
      throw explain(e);
    } finally {
      Reference.reachabilityFence(token);
    }
  }

  /** Returns a copy of the value, or null. Only for a map of bytes. */
  public byte @Nullable [] get(byte[] key) {
    try {
      long seat = enter();
      try {
        return Objects.requireNonNull(entries).get(key);
      } finally {
        seats.leave(seat);
      }
    } catch (IndexOutOfBoundsException | IllegalStateException e) {
      throw explain(e);
    } finally {
      Reference.reachabilityFence(token);
    }
  }

  /** Copies the record to a target that has room for it, or returns false. Only for records. */
  public boolean get(long key, MemorySegment target) {
    try {
      long seat = enter();
      try {
        return Objects.requireNonNull(records).get(seats.indexOf(seat), key, target);
      } finally {
        seats.leave(seat);
      }
    } catch (IndexOutOfBoundsException | IllegalStateException e) {
      throw explain(e);
    } finally {
      Reference.reachabilityFence(token);
    }
  }

  /** Announces the owner's current epoch and returns the seat, or throws if the map has ended. */
  private long enter() {
    long epoch = view.loadVolatile(epochWord);
    if (epoch <= 0) {
      throw ended(epoch);
    }
    return seats.enter(epoch);
  }

  /**
   * Asks the kernel whether the owner still holds its lock. The first reader to find the owner dead
   * marks the map as abandoned, which makes the lookups of all readers fail.
   */
  public boolean isOwnerAlive() {
    try {
      synchronized (release) {
        release.checkOpen();
        return pollOwner();
      }
    } finally {
      Reference.reachabilityFence(token);
    }
  }

  private boolean pollOwner() {
    if (file.isLocked(Ticket.OWNER)) {
      return view.loadVolatile(epochWord) >= 0;
    }
    long last = view.loadVolatile(epochWord);
    if (last >= 0) {
      view.casVolatile(epochWord, last, Epoch.ABANDONED);
    }
    return false;
  }

  /**
   * Turns a failed access into the exception for the user: the reader is closed, or the map ended
   * or is damaged.
   */
  private IllegalStateException explain(RuntimeException failure) {
    release.checkOpen();
    return failure instanceof IllegalStateException clear ? clear : damaged(failure);
  }

  private static IllegalStateException ended(long epoch) {
    if (epoch == Epoch.CLOSED) {
      return new IllegalStateException("the owner has closed the map");
    }
    return epoch == Epoch.ABANDONED
        ? new IllegalStateException("the map's owner has died")
        : damaged("its epoch is " + epoch);
  }

  private static IllegalStateException damaged(RuntimeException cause) {
    return new IllegalStateException("the map's file is damaged: an offset leads outside", cause);
  }

  static IllegalStateException damaged(String how) {
    return new IllegalStateException("the map's file is damaged: " + how);
  }

  @Override
  public void close() {
    release.run();
  }

  /**
   * Unmaps the file, and then drops the lock that shows this reader to be alive, which lets others
   * take its seats. The cleaner holds this object, so it must not refer to the attachment.
   */
  private record Release(OpenFile file, @Nullable FileView view, AtomicBoolean done)
      implements Runnable {
    @Override
    public synchronized void run() {
      if (!done.getAndSet(true)) {
        if (view != null) {
          view.close();
        }
        file.close();
      }
    }

    void checkOpen() {
      if (done.get()) {
        throw new IllegalStateException("the reader is closed");
      }
    }
  }
}
