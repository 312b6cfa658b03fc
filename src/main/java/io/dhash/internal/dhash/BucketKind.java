package io.dhash.internal.dhash;

import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.chain.Locks;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.chain.TaggedNodes;
import io.dhash.internal.rebuild.FloodDetector;

/** A kind of {@link Buckets} that a {@link DhashEngine} can have. */
public final class BucketKind {
  /** The paper's HT-DHash-lf. */
  public static final BucketKind LOCK_FREE =
      lockFree(
          (allocator, header, slabs, floods, missing) ->
              new MichaelList(allocator.region(), header, slabs, floods, missing));

  /** The paper's HT-DHash-wf. */
  public static final BucketKind LAZY =
      new BucketKind(
          TaggedNodes.BYTES,
          /* allowQuickRemovals= */ false,
          (allocator, _, slabs, floods, missing) ->
              new LazyList(slabs, new Locks(allocator.reclaimer()), floods, missing));

  /** Makes the lists of one map. */
  @FunctionalInterface
  interface Factory {
    Buckets create(
        NativeAllocator allocator, Header header, Slabs slabs, FloodDetector floods, long missing);
  }

  final int cellBytes;

  /**
   * Whether {@link DhashFastPath} may unlink nodes, which it does without locks. It links none in a
   * slot that has no descriptor, and its searches and its updates of values suit either kind.
   */
  final boolean allowQuickRemovals;

  final Factory factory;

  private BucketKind(int cellBytes, boolean allowQuickRemovals, Factory factory) {
    this.cellBytes = cellBytes;
    this.allowQuickRemovals = allowQuickRemovals;
    this.factory = factory;
  }

  /** For {@link MichaelList} or a subclass. */
  static BucketKind lockFree(Factory factory) {
    return new BucketKind(Nodes.BYTES, /* allowQuickRemovals= */ true, factory);
  }
}
