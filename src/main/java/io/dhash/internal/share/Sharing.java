package io.dhash.internal.share;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.layout.Layout.Anchor;
import io.dhash.internal.layout.Layout.Format;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Kind;
import io.dhash.internal.memory.FileRegion;
import io.dhash.internal.memory.MappedRegion;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.ExternalReaders;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Opens one map of the DHASH engine to readers outside it. Until then it costs the map nothing.
 * {@link #close} comes before the map's own, so while this is open, the region is there.
 *
 * <p>Readers that attach by address have a roster in private memory, which a child of {@code fork}
 * finds zeroed. So their lookups fail there, and they take no seat from the parent. In a map with a
 * file, that roster covers the file's own, which the owner watches through a second mapping.
 */
public final class Sharing {
  private final NativeAllocator allocator;
  private final @Nullable Fingerprint fingerprint;
  private final List<ReaderSlotWatcher> watches = new ArrayList<>();
  private long roster;
  private long anchor;
  private boolean closed;

  /** A map of longs has no fingerprint. */
  public Sharing(NativeAllocator allocator, @Nullable Fingerprint fingerprint) {
    this.allocator = allocator;
    this.fingerprint = fingerprint;
  }

  /** Lets readers attach to the map's file, if it has one. Throws {@link RegionFull}. */
  public synchronized void openFile() {
    if (allocator.region() instanceof FileRegion region && watches.isEmpty()) {
      long view = region.mapAgain(roster(region));
      if (view == 0) {
        throw RegionFull.INSTANCE;
      }
      watch(new ReaderSlotWatcher(view, region::isLocked));
      publishHeader(region);
    }
  }

  /** Returns the address for readers in this process. It stays valid for as long as that lives. */
  public synchronized long address(Upcalls.Target writes) {
    if (closed) {
      throw new IllegalStateException("the map is closed");
    }
    if (anchor == 0) {
      MappedRegion region = MappedRegion.confined(allocator.region());
      admitByAddress(region);
      anchor = newAnchor(region);
      Upcalls.register(anchor, writes);
    }
    return anchor;
  }

  private void admitByAddress(MappedRegion region) {
    openFile();
    long block = roster(region);
    if (region instanceof FileRegion file && !file.coverPrivately(block)) {
      throw RegionFull.INSTANCE;
    }
    // These readers have the owner's ticket, and live as long as it does.
    watch(new ReaderSlotWatcher(block, _ -> true));
    if (!(region instanceof FileRegion)) {
      publishHeader(region);
    }
  }

  private long roster(MappedRegion region) {
    if (roster == 0) {
      roster = region.allocateUncounted();
    }
    if (roster == 0) {
      throw RegionFull.INSTANCE;
    }
    return roster;
  }

  private void watch(ReaderSlotWatcher watch) {
    allocator
        .reclaimer()
        .receive(watches.isEmpty() ? watch : ExternalReaders.both(watches.getFirst(), watch));
    watches.add(watch);
    watch.publish(allocator.reclaimer().epoch());
  }

  private void publishHeader(MappedRegion region) {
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
    watches.forEach(ReaderSlotWatcher::close);
    if (anchor != 0) {
      Upcalls.unregister(anchor);
    }
    if (allocator.region() instanceof FileRegion region) {
      region.disown();
    }
  }
}
