package io.dhash.internal.share;

import io.dhash.internal.hash.FastHash;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.layout.Layout.Descriptor;
import io.dhash.internal.layout.Layout.Hash;
import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Lane;
import io.dhash.internal.layout.Layout.Link;
import io.dhash.internal.layout.Layout.Node;
import io.dhash.internal.layout.Layout.Table;
import io.dhash.internal.memory.FileView;

/**
 * Looks up a long as {@code native-layout/README.md} specifies: in the old table, the hazard slot
 * and the new table, in that order. The engine's own lookup has the tables as objects and trusts
 * its links. This one has only the file, so it detects cycles, and terminates even if the file is
 * damaged. The caller has announced an epoch.
 */
final class TableSearch {
  private final FileView view;
  private final long missing;

  TableSearch(FileView view) {
    this.view = view;
    this.missing = view.loadVolatile(Header.MISSING_VALUE);
  }

  long missingValue() {
    return missing;
  }

  /** Throws if the map's current hash is not a built-in one. */
  void checkHash() {
    var _ = bucket(view.loadVolatile(Header.CURRENT_TABLE), 0);
  }

  long get(long key) {
    // If the node has died since it was found, the key was absent at that moment.
    long node = find(key);
    return node == 0 ? missing : view.loadVolatile(node + Node.VALUE);
  }

  /** Returns a node of the key that was alive during this call, or 0 if the key is absent. */
  long find(long key) {
    long table = view.loadVolatile(Header.CURRENT_TABLE);
    for (int tables = 0; tables < Table.MAX_CHAIN; tables++) {
      long bucket = bucket(table, key);
      long node = ifAlive(inList(table, bucket, key), key);
      long next = node != 0 ? 0 : view.loadVolatile(table + Table.NEXT);
      if (next != 0) {
        long lane = bucket >>> view.loadVolatile(table + Table.LANE_SHIFT);
        long hazard = table + Table.LANES + lane * Lane.BYTES + Lane.HAZARD;
        node = ifAlive(view.loadVolatile(hazard), key);
      }
      if (next == 0 || node != 0) {
        return node;
      }
      table = next;
    }
    throw Attachment.damaged("its tables form a cycle");
  }

  private long bucket(long table, long key) {
    long id = view.loadVolatile(table + Table.HASH_ID);
    long seed = view.loadVolatile(table + Table.SEED);
    long hash = id == Hash.FAST ? FastHash.topBits(key, seed) : otherHash(id, key, seed);
    return hash >>> view.loadVolatile(table + Table.SHIFT);
  }

  private static long otherHash(long id, long key, long seed) {
    if (id == Hash.CUSTOM) {
      throw new IllegalStateException(
          "the map has a user-defined hash, which only its owner can compute");
    }
    if (id != Hash.JENKINS && id != Hash.SIPHASH) {
      throw Attachment.damaged("its hash is number " + id);
    }
    Hasher hasher = id == Hash.JENKINS ? Hasher.JENKINS : Hasher.SIPHASH;
    return Hasher.spread(hasher.function().applyAsLong(key, seed));
  }

  /** Returns the node if there is one, and it has the key and is alive, or else 0. */
  private long ifAlive(long node, long key) {
    boolean hasKey = node != 0 && view.loadVolatile(node + Node.KEY) == key;
    return hasKey && view.loadVolatile(node + Node.VALUE) != missing ? node : 0;
  }

  /** Returns the key's node in the bucket's list, or 0. */
  private long inList(long table, long bucket, long key) {
    long head = view.loadVolatile(table + Table.HEADS) + bucket * Long.BYTES;
    long generation = view.loadVolatile(table + Table.GENERATION);
    long link = visibleLink(head);
    long departed = 0;
    // Brent's cycle detection: remember the node at each step whose number is a power of two. A
    // cycle comes back to it.
    long checkpoint = 0;
    for (long steps = 1; ; steps++) {
      long node = link & Link.OFFSET;
      if (node == 0 || view.loadVolatile(node + Node.KEY) == key) {
        return node;
      }
      if (node == checkpoint) {
        throw Attachment.damaged("a list forms a cycle");
      }
      checkpoint = Long.bitCount(steps) == 1 ? node : checkpoint;
      link = visibleLink(node + Node.LINK);
      if ((link & Link.GENERATION) != generation) {
        // A rebuild has moved this node to another table, so start again from the head. The node
        // has left this list, so meeting it a second time means damage.
        if (node == departed) {
          throw Attachment.damaged("a list holds a node of another table");
        }
        departed = node;
        checkpoint = 0;
        steps = 0;
        link = visibleLink(head);
      }
    }
  }

  /**
   * Reads the link at this offset. If an undecided insert has put a descriptor there, it returns
   * the link that the insert replaced. Descriptors are reused, so it reads the offset again to
   * validate that.
   */
  private long visibleLink(long holder) {
    long link = view.loadVolatile(holder);
    while ((link & Link.DESCRIPTOR) != 0) {
      long before = view.loadVolatile(descriptor(link) + Descriptor.OLD_LINK);
      long again = view.loadVolatile(holder);
      if (again == link && (before & Link.DESCRIPTOR) != 0) {
        throw Attachment.damaged("a descriptor refers to a descriptor");
      }
      link = again == link ? before : again;
    }
    return link;
  }

  /** Returns the offset of the descriptor that a link refers to. */
  private long descriptor(long reference) {
    long index = (reference >>> Descriptor.INDEX_SHIFT) & (Descriptor.MAX_COUNT - 1);
    return element(Header.DESCRIPTOR_DIRECTORY, index, Descriptor.BYTES);
  }

  /** Returns the offset of an element of the chunked array whose directory is at this offset. */
  long element(int directory, long index, long elementBytes) {
    // Each chunk is twice the size of the one before. After adding the first chunk's size, the
    // highest set bit of the position gives the chunk, and the other bits the offset in it.
    long position = index * elementBytes + Descriptor.FIRST_CHUNK_BYTES;
    long chunkStart = Long.highestOneBit(position);
    long chunk = Long.numberOfTrailingZeros(chunkStart / Descriptor.FIRST_CHUNK_BYTES);
    long chunkOffset = view.loadVolatile(directory + chunk * Long.BYTES);
    if (chunkOffset == 0) {
      throw Attachment.damaged("an index leads to a chunk that does not exist");
    }
    return chunkOffset + position - chunkStart;
  }
}
