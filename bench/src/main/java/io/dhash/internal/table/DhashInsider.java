package io.dhash.internal.table;

import io.dhash.LongHash;
import io.dhash.bench.baseline.Layout;
import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.reclaim.GracePeriods;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Slabs;
import io.dhash.internal.reclaim.Slot;
import org.jspecify.annotations.NullMarked;

/** What the experiments need of a DHASH engine and users do not. It works on the class path. */
@NullMarked
public final class DhashInsider {
  private DhashInsider() {}

  /** The layout of the current table, whose hash is {@code function}. */
  public static Layout layout(DhashEngine engine, LongHash function) {
    Table table = engine.tables.current();
    return new Layout(function, table.seed(), 0).resized(table.buckets());
  }

  public static int chainLength(DhashEngine engine, long key) {
    Slot slot = engine.reclaimer().pin();
    try {
      Table table = engine.tables.current();
      return engine.buckets.length(table, table.head(table.bucket(slot, key)), Integer.MAX_VALUE);
    } finally {
      engine.reclaimer().unpin(slot);
    }
  }

  /** Opens an engine with the paper's second remedy for readers that a moving node redirects. */
  public static DhashEngine withGracePerNode(Settings settings) {
    return DhashEngine.open(settings, Lists.lockFree(PatientList::new));
  }

  /** A node that has left its old list joins the new one only when no reader can be on it. */
  private static final class PatientList extends MichaelList {
    private final Reclaimer reclaimer;

    PatientList(Heap heap, Header header, Slabs slabs, FloodWatch floods, long missing) {
      super(heap.region(), header, slabs, floods, missing);
      reclaimer = heap.reclaimer();
    }

    @Override
    public boolean attach(Visitor visitor, Table table, long head, long node) {
      // Only its mover can retire a detached node, and both tables outlast the mover's lane.
      GracePeriods.await(reclaimer, visitor);
      return super.attach(visitor, table, head, node);
    }
  }
}
