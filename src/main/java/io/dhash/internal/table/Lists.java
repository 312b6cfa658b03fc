package io.dhash.internal.table;

import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Slabs;

/** A kind of {@link Buckets} that a {@link DhashEngine} can have. */
public final class Lists {
  /** The paper's HT-DHash-lf. */
  public static final Lists LOCK_FREE =
      lockFree(
          (heap, header, slabs, floods, missing) ->
              new MichaelList(heap.region(), header, slabs, floods, missing));

  /** The paper's HT-DHash-wf. */
  public static final Lists LAZY =
      new Lists(
          TaggedNodes.BYTES,
          /* allowQuickRemovals= */ false,
          (heap, _, slabs, floods, missing) ->
              new LazyList(slabs, new Locks(heap.reclaimer()), floods, missing));

  /** Makes the lists of one map. */
  @FunctionalInterface
  interface Factory {
    Buckets create(Heap heap, Header header, Slabs slabs, FloodWatch floods, long missing);
  }

  final int cellBytes;

  /**
   * Whether {@link ChainShortcut} may unlink nodes, which it does without locks. It links none in a
   * slot that has no descriptor, and its searches and its updates of values suit either kind.
   */
  final boolean allowQuickRemovals;

  final Factory factory;

  private Lists(int cellBytes, boolean allowQuickRemovals, Factory factory) {
    this.cellBytes = cellBytes;
    this.allowQuickRemovals = allowQuickRemovals;
    this.factory = factory;
  }

  /** For {@link MichaelList} or a subclass. */
  static Lists lockFree(Factory factory) {
    return new Lists(Nodes.BYTES, /* allowQuickRemovals= */ true, factory);
  }
}
