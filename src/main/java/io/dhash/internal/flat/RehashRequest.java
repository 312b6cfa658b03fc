package io.dhash.internal.flat;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.RequestedRebuild;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Slot;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A call of {@code rebuild} on a flat table. It waits only for memory, never for a mover. */
final class RehashRequest extends RequestedRebuild<Rehash> {
  private final Tables tables;
  private final Function<Table, Table.Shape> shapeAfter;
  private final long firstGeneration;

  RehashRequest(Heap heap, Tables tables, Function<Table, Table.Shape> shapeAfter) {
    super(heap);
    this.tables = tables;
    this.shapeAfter = shapeAfter;
    this.firstGeneration = tables.current().generation;
  }

  /** Like {@link #run}, until a rehash is not abandoned. Throws what the hash threw in it. */
  Rehash complete(int threads, Runnable oncePlanned) {
    Rehash rehash;
    do {
      rehash = run(threads, oncePlanned);
    } while (!rehash.isMoving());
    switch (rehash.hashFailure()) {
      case null -> {}
      case RuntimeException unchecked -> throw unchecked;
      case Error error -> throw error;
      case Throwable checked -> throw new IllegalStateException("the hash failed", checked);
    }
    return rehash;
  }

  @Override
  protected @Nullable Rehash pending() {
    return tables.current().plan();
  }

  @Override
  protected boolean mayPlan() {
    Table table = tables.current();
    // Only until somebody else rehashes: writers could keep the old tables coming for ever.
    return table.generation != firstGeneration
        || tables.mayPlan(table, shapeAfter.apply(table).slots());
  }

  @Override
  protected @Nullable Rehash plan() {
    Table table = tables.current();
    return tables.plan(table, shapeAfter.apply(table), Cause.REQUEST);
  }

  @Override
  protected boolean step(Slot slot, Rehash rehash) {
    tables.step((Prober) slot, rehash);
    return true;
  }

  @Override
  protected boolean isOver(Rehash rehash) {
    return tables.isOver(rehash);
  }

  @Override
  protected boolean makeRoom(BooleanSupplier enough) {
    return Shortage.await(heap, enough);
  }
}
