package io.dhash.internal.table;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.RequestedRebuild;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Slot;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A call of {@code rebuild} on a {@link DynamicTable}. */
final class RebuildRequest extends RequestedRebuild<Rebuild> {
  private final DynamicTable tables;
  private final Rebuilder rebuilder;
  private final Function<Table, Table.Shape> shapeAfter;

  RebuildRequest(
      Heap heap,
      DynamicTable tables,
      Rebuilder rebuilder,
      Function<Table, Table.Shape> shapeAfter) {
    super(heap);
    this.tables = tables;
    this.rebuilder = rebuilder;
    this.shapeAfter = shapeAfter;
  }

  @Override
  protected @Nullable Rebuild pending() {
    return tables.current().plannedRebuild();
  }

  @Override
  protected boolean mayPlan() {
    Table table = tables.current();
    return rebuilder.mayPlan(table, shapeAfter.apply(table).buckets());
  }

  @Override
  protected @Nullable Rebuild plan() {
    Table table = tables.current();
    return rebuilder.plan(table, shapeAfter.apply(table), Cause.REQUEST);
  }

  @Override
  protected boolean step(Slot slot, Rebuild rebuild) {
    return rebuilder.advance((Visitor) slot, rebuild, Rebuilder.BUCKETS_PER_STEP);
  }

  @Override
  protected boolean isOver(Rebuild rebuild) {
    return rebuilder.isFinished(rebuild);
  }
}
