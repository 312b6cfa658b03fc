package io.dhash.internal.share;

import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.layout.Layout.Anchor;
import io.dhash.internal.layout.Layout.Format;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Kind;
import io.dhash.internal.memory.FileRegion;
import io.dhash.internal.memory.MappedRegion;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Heap;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;

/**
 * Opens one map of the DHASH engine to readers outside it. Until then it costs the map nothing.
 * {@link #close} comes before the map's own, so while this is open, the region is there.
 */
public final class Sharing {
  private final Heap heap;
  private final @Nullable Fingerprint fingerprint;
  private @Nullable SeatWatch seats;
  private long anchor;
  private boolean closed;

  /** A map of longs has no fingerprint. */
  public Sharing(Heap heap, @Nullable Fingerprint fingerprint) {
    this.heap = heap;
    this.fingerprint = fingerprint;
  }

  /** Lets readers attach to the map's file, if it has one. Throws {@link RegionFull}. */
  public synchronized void openFile() {
    if (heap.region() instanceof FileRegion region) {
      admitReaders(region);
    }
  }

  /** Returns the address for readers in this process. It stays valid for as long as that lives. */
  public synchronized long address(Upcalls.Target writes) {
    if (closed) {
      throw new IllegalStateException("the map is closed");
    }
    if (anchor == 0) {
      MappedRegion region = MappedRegion.confined(heap.region());
      admitReaders(region);
      anchor = newAnchor(region);
      Upcalls.register(anchor, writes);
    }
    return anchor;
  }

  private void admitReaders(MappedRegion region) {
    if (seats != null) {
      return;
    }
    long roster = region.allocateUncounted();
    if (roster == 0) {
      throw RegionFull.INSTANCE;
    }
    SeatWatch watch =
        new SeatWatch(roster, ticket -> region instanceof FileRegion file && file.isLocked(ticket));
    seats = watch;
    heap.reclaimer().receive(watch);
    watch.publish(heap.reclaimer().epoch());

    long header = region.base();
    Memory.storePlain(header, Header.KIND, fingerprint == null ? Kind.LONGS : Kind.BYTES);
    Memory.storePlain(header, Header.REGION_BYTES, region.bytes());
    long[] secret = fingerprint == null ? new long[0] : fingerprint.secretWords();
    Memory.storePlain(header, Header.SECRET_WORDS, secret.length);
    for (int i = 0; i < secret.length; i++) {
      Memory.storePlain(header, Header.SECRET + i * Long.BYTES, secret[i]);
    }
    Memory.storeRelease(header, Header.ROSTER, roster - header);
  }

  /** An anchor is never freed, so that native code that attaches too late gets an error. */
  private static long newAnchor(MappedRegion region) {
    long anchor = Arena.global().allocate(Anchor.BYTES, Long.BYTES).address();
    Memory.storePlain(anchor, Anchor.VERSION, Format.VERSION);
    Memory.storePlain(anchor, Anchor.USERS, 1);
    Memory.storePlain(anchor, Anchor.REGION, region.base());
    Memory.storePlain(anchor, Anchor.REGION_BYTES, region.bytes());
    Memory.storePlain(anchor, Anchor.MAPPING, region.mapping());
    Memory.storePlain(anchor, Anchor.MAPPING_BYTES, region.mappingBytes());
    Memory.storePlain(anchor, Anchor.UPCALLS, Upcalls.table());
    Memory.storeRelease(anchor, Anchor.MAGIC, Anchor.MAGIC_VALUE);
    region.countUsersAt(anchor + Anchor.USERS);
    return anchor;
  }

  /** Tells the readers, and frees the file's path. A second call does nothing. */
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    if (seats != null) {
      seats.close();
    }
    if (anchor != 0) {
      Upcalls.unregister(anchor);
    }
    if (heap.region() instanceof FileRegion region) {
      region.disown();
    }
  }
}
