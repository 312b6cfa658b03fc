package io.dhash.internal.flat;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.FloodWatch;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.Heap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The succession of a map's tables: plans a rehash, advances it and ends it. Lock-free. */
final class Tables {
  /** The work of a thread that is not in the middle of an operation: a tenth of a millisecond. */
  static final int CHUNKS_PER_STEP = 16;

  private final LongEngine root;
  private final Heap heap;
  private final FloodWatch floods;
  private final Words words;
  private final Sizing sizing;
  private final Headcount headcount;
  private final Mover mover;
  private final AtomicReference<@Nullable Throwable> hashFailure = new AtomicReference<>();

  Tables(
      LongEngine root,
      Heap heap,
      FloodWatch floods,
      Words words,
      Sizing sizing,
      Headcount headcount,
      Mover mover) {
    this.root = root;
    this.heap = heap;
    this.floods = floods;
    this.words = words;
    this.sizing = sizing;
    this.headcount = headcount;
    this.mover = mover;
  }

  /** Makes the first table. */
  void open(Table.Shape shape) {
    long address = heap.region().allocate(shape.bytes());
    if (address == 0) {
      throw RegionFull.INSTANCE;
    }
    Table first = tableAt(address, shape, 0);
    var _ = first.permits.reserve(0);
    root.setShortcut(shortcutTo(first));
  }

  private FlatShortcut shortcutTo(Table table) {
    return new FlatShortcut(table, words, sizing);
  }

  FlatShortcut shortcut() {
    return (FlatShortcut) root.shortcut();
  }

  Table current() {
    return shortcut().table;
  }

  /**
   * Whether the old tables that readers still hold leave room for a rehash that can wait. One that
   * a writer needs is limited only by the budget.
   */
  boolean mayPlan(Table source, long slots) {
    long largest = heap.region().blockSize(Math.max(source.slots(), slots) * Slots.BYTES);
    return heap.retiredTables().bytes() <= 2 * largest;
  }

  /**
   * Returns a rehash that has not begun, or null if memory is short or another came first.
   *
   * @param source a table that is or was current
   */
  @Nullable Rehash plan(Table source, Table.Shape shape, Cause cause) {
    long address = source.plan() == null ? heap.region().allocate(shape.bytes()) : 0;
    if (address == 0) {
      return null;
    }
    Rehash planned = null;
    try {
      Table target = tableAt(address, shape, source.generation + 1);
      Rehash rehash = new Rehash(shortcutTo(source), shortcutTo(target), cause, headcount);
      planned = source.replacePlan(null, rehash) ? rehash : null;
    } finally {
      if (planned == null) {
        heap.region().free(address, shape.bytes()); // Also when the Java heap is full.
      }
    }
    heap.bell().ring();
    return planned;
  }

  private Table tableAt(long address, Table.Shape shape, long generation) {
    return new Table(shape, generation, new Pages(heap, address, shape.bytes()), floods);
  }

  /** Whether a rehash has ended, or has been abandoned and cleared away. */
  boolean isOver(Rehash rehash) {
    return !rehash.equals(current().plan());
  }

  /** Faults in a step of the target, or if that is done, moves a step of the slots. */
  void step(Prober prober, Rehash rehash) {
    if (!isOver(rehash) && !rehash.target.pages.prefaultSome()) {
      rehash.steppers.incrementAndGet();
      try {
        advance(prober, rehash, CHUNKS_PER_STEP);
      } finally {
        rehash.steppers.decrementAndGet();
      }
    }
  }

  /** Begins a rehash if need be, moves up to {@code quota} chunks, and ends it after the last. */
  void advance(Prober prober, Rehash rehash, long quota) {
    FlatShortcut seen = shortcut();
    if (!rehash.equals(seen.table.plan())) {
      return; // Its tables may be gone. Otherwise they outlast the caller's slot.
    }
    if (!rehash.begin()) {
      if (rehash.source.replacePlan(rehash, null)) {
        retire(rehash.target);
      }
      return;
    }
    if (seen.open) {
      root.replaceShortcut(seen, rehash.whileMoving); // Only for speed.
    }
    Chunks chunks = rehash.chunks;
    long chunk;
    for (long left = quota; left > 0 && (chunk = chunks.next()) != Chunks.NONE; left--) {
      mover.moveChunk(prober, rehash, chunk);
      chunks.finish(chunk);
    }
    if (chunks.areAllHandedOut() && chunks.firstUnfinished() == Chunks.NONE) {
      finish(rehash);
    }
  }

  private void finish(Rehash rehash) {
    Table source = rehash.source;
    Table target = rehash.target;
    for (FlatShortcut seen = shortcut(); seen.table.equals(source); seen = shortcut()) {
      if (root.replaceShortcut(seen, rehash.afterwards)) {
        hashFailure.compareAndSet(null, rehash.hashFailure());
        retire(source);
        rehash.report(source.slots(), target.slots(), target.shape.hasher().name());
      }
    }
  }

  private void retire(Table table) {
    table.pages.retire();
    heap.bell().ring();
  }

  /** The first thing that the user's hash threw for a key that was moving. */
  @Nullable Throwable hashFailure() {
    return hashFailure.get();
  }
}
