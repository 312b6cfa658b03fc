package io.dhash.internal.table;

import io.dhash.LongHash;
import io.dhash.bench.baseline.Layout;
import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.GracePeriods;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Slabs;
import io.dhash.internal.reclaim.Slot;
import java.util.Objects;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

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
    DhashEngine engine =
        new DhashEngine(Region.open(settings.maxBytes()), settings, PatientList::new);
    ((PatientList) engine.buckets).reclaimer = engine.reclaimer();
    return engine;
  }

  /** A node that has left its old list joins the new one only when no reader can be on it. */
  private static final class PatientList extends MichaelList {
    @Nullable Reclaimer reclaimer;

    PatientList(Region region, Header header, Slabs slabs, FloodWatch floods, long missing) {
      super(region, header, slabs, floods, missing);
    }

    @Override
    public boolean attach(Visitor visitor, Table table, long head, long node) {
      // Only its mover can retire a detached node, and both tables outlast the mover's lane.
      GracePeriods.await(Objects.requireNonNull(reclaimer), visitor);
      return super.attach(visitor, table, head, node);
    }
  }
}
