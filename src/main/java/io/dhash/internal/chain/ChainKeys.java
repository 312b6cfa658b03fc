package io.dhash.internal.chain;

import io.dhash.internal.iteration.KeySource;
import io.dhash.internal.iteration.Walk;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.TableShape;
import java.util.function.LongConsumer;

/** Lists the keys of a chained table for one walk: from its buckets, or else from its slabs. */
final class ChainKeys implements KeySource {
  /** How many steps of the slab walk make one step of a scan: about a microsecond of work. */
  private static final int ENTRIES_PER_STEP = 64;

  /** With more buckets than this for each entry, scanning the slabs is quicker than the buckets. */
  private static final int MAX_BUCKETS_PER_ENTRY = 32;

  private final ChainedEngine engine;
  private final SizeCounter sizes;

  /** Every scan begins as a copy of this, and so leaves out the slabs that are added meanwhile. */
  private final SlabWalk start;

  ChainKeys(ChainedEngine engine, SizeCounter sizes) {
    this.engine = engine;
    this.sizes = sizes;
    this.start = engine.quickWalk();
  }

  @Override
  public Scan scan() {
    Walk nodes = start.restarted();
    return (thread, keys) -> {
      Walk.Step step = Walk.Step.SEARCHING;
      for (int i = 0; i < ENTRIES_PER_STEP && step != Walk.Step.END; i++) {
        step = nodes.advance(thread);
        if (step == Walk.Step.ENTRY) {
          keys.accept(nodes.key());
        }
      }
      return step != Walk.Step.END;
    };
  }

  @Override
  public TableShape prepareRanges(ThreadRecord thread) {
    return engine.coordinator().current().shape;
  }

  @Override
  public boolean listRange(
      ThreadRecord thread, TableShape order, long first, long last, LongConsumer keys) {
    long buckets = engine.coordinator().current().buckets();
    return Math.max(0, sizes.estimate()) >= buckets / MAX_BUCKETS_PER_ENTRY
        && engine.listRange(thread, order, first, last, keys);
  }
}
