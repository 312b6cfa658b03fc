package io.dhash.internal.relativistic;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.RequestedRebuild;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Slot;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** A call of {@code rebuild} on a relativistic table. An expansion makes it wait for readers. */
final class ResizeRequest extends RequestedRebuild<Resize> {
  private final Tables tables;
  private final LongUnaryOperator bucketsAfter;

  ResizeRequest(Heap heap, Tables tables, LongUnaryOperator bucketsAfter) {
    super(heap);
    this.tables = tables;
    this.bucketsAfter = bucketsAfter;
  }

  @Override
  protected @Nullable Resize pending() {
    return tables.oldest().resize();
  }

  @Override
  protected boolean mayPlan() {
    Heads table = tables.oldest();
    return tables.mayPlan(table, bucketsAfter.applyAsLong(table.buckets()));
  }

  @Override
  protected @Nullable Resize plan() {
    Heads table = tables.oldest();
    return tables.plan(table, bucketsAfter.applyAsLong(table.buckets()), Cause.REQUEST);
  }

  @Override
  protected boolean step(Slot slot, Resize resize) {
    return tables.advance((Walker) slot, resize, Tables.BUCKETS_PER_STEP);
  }

  @Override
  protected boolean isOver(Resize resize) {
    return tables.isFinished(resize);
  }
}
