package io.dhash.internal.dhash;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.chain.Locks;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.chain.TaggedNodes;
import io.dhash.internal.rebuild.FloodDetector;

/** Chooses the list algorithm, a kind of {@link Buckets}, that a {@link DhashEngine} uses. */
public final class BucketKind {
  /** Michael's lock-free list. The paper calls this variant HT-DHash-lf. */
  public static final BucketKind LOCK_FREE = lockFree(BucketKind::michaelList);

  /**
   * The lazy list, with locking writers and wait-free lookups. The paper calls this HT-DHash-wf.
   */
  public static final BucketKind LAZY =
      new BucketKind(
          TaggedNodes.BYTES,
          /* payloadBytes= */ 0,
          /* allowFastRemovals= */ false,
          (allocator, _, slabs, floods, missing) ->
              new LazyList(slabs, new Locks(allocator.reclaimer()), floods, missing));

  /** Makes the lists of one map. */
  @FunctionalInterface
  interface Factory {
    Buckets create(
        NativeAllocator allocator, Header header, Slabs slabs, FloodDetector floods, long missing);
  }

  /** The size of the allocator's cell that holds one node. */
  final int cellBytes;

  /** How many bytes of that cell follow the node. An insert fills them before it links the node. */
  final int payloadBytes;

  /**
   * Whether {@link DhashFastPath} may unlink nodes, which it does without taking locks. Its other
   * operations need no such switch. Its searches and value updates suit both kinds of list, and it
   * inserts only for a thread record that has a DCSS descriptor, which the lazy list never gives.
   */
  final boolean allowFastRemovals;

  final Factory factory;

  private BucketKind(int cellBytes, int payloadBytes, boolean allowFastRemovals, Factory factory) {
    this.payloadBytes = payloadBytes;
    this.cellBytes = cellBytes;
    this.allowFastRemovals = allowFastRemovals;
    this.factory = factory;
  }

  /** Returns a kind whose lists are {@link MichaelList} or a subclass of it. */
  static BucketKind lockFree(Factory factory) {
    return new BucketKind(
        Nodes.BYTES, /* payloadBytes= */ 0, /* allowFastRemovals= */ true, factory);
  }

  /** Like {@link #LOCK_FREE}, with this many whole words behind each node. */
  public static BucketKind withPayload(int words) {
    int bytes = words * Long.BYTES;
    return new BucketKind(
        Nodes.BYTES + bytes, bytes, /* allowFastRemovals= */ true, BucketKind::michaelList);
  }

  private static Buckets michaelList(
      NativeAllocator allocator, Header header, Slabs slabs, FloodDetector floods, long missing) {
    return new MichaelList(allocator.region(), header, slabs, floods, missing);
  }
}
