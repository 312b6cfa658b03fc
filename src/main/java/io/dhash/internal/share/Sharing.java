package io.dhash.internal.share;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.layout.Layout.Anchor;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Kind;
import io.dhash.internal.layout.Layout.RecordHeader;
import io.dhash.internal.memory.FileRegion;
import io.dhash.internal.memory.MappedRegion;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.ExternalReaders;
import io.dhash.internal.schema.Schema;
import io.dhash.internal.schema.SchemaFormat;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Opens one map of the DHASH engine to external readers. Until that happens, it costs the map
 * nothing. {@link #close} is called before the engine is closed, so the region exists for as long
 * as this object is open.
 *
 * <p>Readers that attach by address have their roster in private memory, which a child of {@code
 * fork} finds zeroed. So lookups fail in the child, and it cannot disturb the parent's seats. A map
 * with a file can thus have two rosters at one offset. The private one is mapped over the file's,
 * and the owner watches the file's through a second mapping.
 */
public final class Sharing {
  private final NativeAllocator allocator;
  private final @Nullable Fingerprint fingerprint;
  private final @Nullable Schema schema;
  private final int kind;
  private final List<ReaderSlotWatcher> watchers = new ArrayList<>();

  /** The address of the roster, or 0 before the first kind of reader is let in. */
  private long roster;

  private boolean schemaWritten;
  private long anchor;
  private boolean closed;

  /** Only a map of bytes has a fingerprint, and only a map of records has a schema. */
  public Sharing(
      NativeAllocator allocator, @Nullable Fingerprint fingerprint, @Nullable Schema schema) {
    this.allocator = allocator;
    this.fingerprint = fingerprint;
    this.schema = schema;
    this.kind = schema != null ? Kind.RECORDS : fingerprint != null ? Kind.BYTES : Kind.LONGS;
  }

  /** Lets readers attach to the map's file, if it has one. Throws {@link RegionFull}. */
  public synchronized void openFile() {
    if (allocator.region() instanceof FileRegion region && watchers.isEmpty()) {
      writeSchema(region);
      long view = region.mapAgain(roster(region));
      if (view == 0) {
        throw RegionFull.INSTANCE;
      }
      watch(new ReaderSlotWatcher(view, region::isLocked));
      publishHeader(region);
    }
  }

  /**
   * Returns the address by which native code in this process attaches. It can be passed to {@code
   * dhash_attach} for as long as the process lives, even after the map is closed.
   */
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
    writeSchema(region);
    long block = roster(region);
    if (region instanceof FileRegion file && !file.coverPrivately(block)) {
      throw RegionFull.INSTANCE;
    }
    // These readers are in the owner's process and share its ticket, so they never count as dead.
    watch(new ReaderSlotWatcher(block, _ -> true));
    if (!(region instanceof FileRegion)) {
      publishHeader(region);
    }
  }

  private long roster(MappedRegion region) {
    if (roster == 0) {
      roster = newBlock(region);
    }
    return roster;
  }

  /** Gives the readers of a map of records its fields, to compare with their own. */
  private void writeSchema(MappedRegion region) {
    if (schema != null && !schemaWritten) {
      byte[] encoded = SchemaFormat.encode(schema);
      long block = newBlock(region);
      Memory.copyIn(encoded, 0, block, encoded.length);
      Memory.storePlain(region.base(), RecordHeader.SCHEMA, block - region.base());
      Memory.storePlain(region.base(), RecordHeader.SCHEMA_BYTES, encoded.length);
      schemaWritten = true;
    }
  }

  private static long newBlock(MappedRegion region) {
    long block = region.allocateUncounted();
    if (block == 0) {
      throw RegionFull.INSTANCE;
    }
    return block;
  }

  /** Makes the reclaimer wait for the seats of one more roster. */
  private void watch(ReaderSlotWatcher watcher) {
    allocator
        .reclaimer()
        .setExternalReaders(
            watchers.isEmpty() ? watcher : ExternalReaders.both(watchers.getFirst(), watcher));
    watchers.add(watcher);
    watcher.publish(allocator.reclaimer().epoch());
  }

  private void publishHeader(MappedRegion region) {
    long header = region.base();
    Memory.storePlain(header, Header.VERSION, HeaderCheck.versionOf(kind));
    Memory.storePlain(header, Header.KIND, kind);
    Memory.storePlain(header, Header.REGION_BYTES, region.bytes());
    long[] secret = fingerprint == null ? new long[0] : fingerprint.secretWords();
    Memory.storePlain(header, Header.SECRET_WORDS, secret.length);
    for (int i = 0; i < secret.length; i++) {
      Memory.storePlain(header, Header.SECRET + i * Long.BYTES, secret[i]);
    }
    // This release store publishes the words above to the loads of ROSTER in HeaderCheck.rosterOf
    // and dhashi_read_header.
    Memory.storeRelease(header, Header.ROSTER, roster - header);
  }

  /** An anchor is never freed, so that native code that attaches too late gets an error. */
  private long newAnchor(MappedRegion region) {
    long anchor = Arena.global().allocate(Anchor.BYTES, Long.BYTES).address();
    Memory.storePlain(anchor, Anchor.VERSION, HeaderCheck.versionOf(kind));
    Memory.storePlain(anchor, Anchor.USERS, 1);
    Memory.storePlain(anchor, Anchor.REGION, region.base());
    Memory.storePlain(anchor, Anchor.REGION_BYTES, region.bytes());
    Memory.storePlain(anchor, Anchor.MAPPING, region.mapping());
    Memory.storePlain(anchor, Anchor.MAPPING_BYTES, region.mappingBytes());
    Memory.storePlain(anchor, Anchor.UPCALLS, Upcalls.table());
    // This release store publishes the words above to the load of MAGIC in dhashi_open_anchor.
    Memory.storeRelease(anchor, Anchor.MAGIC, Anchor.MAGIC_VALUE);
    region.countUsersAt(anchor + Anchor.USERS);
    return anchor;
  }

  /**
   * Tells the readers that the map is closed, and gives up the file's path. A second call does
   * nothing.
   */
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    watchers.forEach(ReaderSlotWatcher::close);
    if (anchor != 0) {
      Upcalls.unregister(anchor);
    }
    if (allocator.region() instanceof FileRegion region) {
      region.disown();
    }
  }
}
