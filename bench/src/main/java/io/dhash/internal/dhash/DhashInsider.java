package io.dhash.internal.dhash;

import io.dhash.LongHash;
import io.dhash.bench.baseline.Layout;
import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.rebuild.FloodDetector;
import io.dhash.internal.reclaim.GracePeriods;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import org.jspecify.annotations.NullMarked;

/** What the experiments need of a DHASH engine and users do not. It works on the class path. */
@NullMarked
public final class DhashInsider {
  private DhashInsider() {}

  /** The layout of the current table, whose hash is {@code function}. */
  public static Layout layout(DhashEngine engine, LongHash function) {
    Table table = engine.tables.current();
    return new Layout(function, table.shape.seed(), 0).resized(table.buckets());
  }

  public static int chainLength(DhashEngine engine, long key) {
    ThreadRecord thread = engine.reclaimer().pin();
    try {
      Table table = engine.tables.current();
      return engine.buckets.length(table, table.head(table.bucket(thread, key)), Integer.MAX_VALUE);
    } finally {
      engine.reclaimer().unpin(thread);
    }
  }

  /** Opens an engine with the paper's second remedy for readers that a moving node redirects. */
  public static DhashEngine withGracePerNode(Settings settings) {
    return DhashEngine.open(settings, BucketKind.lockFree(PatientList::new));
  }

  /** A node that has left its old list joins the new one only when no reader can be on it. */
  private static final class PatientList extends MichaelList {
    private final Reclaimer reclaimer;

    PatientList(
        NativeAllocator allocator, Header header, Slabs slabs, FloodDetector floods, long missing) {
      super(allocator.region(), header, slabs, floods, missing);
      reclaimer = allocator.reclaimer();
    }

    @Override
    public boolean attach(DhashContext context, Table table, long head, long node) {
      // Only its mover can retire a detached node, and both tables outlast the mover's lane.
      GracePeriods.await(reclaimer, context);
      return super.attach(context, table, head, node);
    }
  }
}
