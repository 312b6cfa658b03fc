package io.dhash.internal.bytes;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.iteration.Walk;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.HashSet;
import java.util.Set;

/** Finds the cells of a map of bytes that no thread is changing, but for its nodes. */
public final class RecordAudit {
  private final Set<Long> cells = new HashSet<>();

  private RecordAudit() {}

  /** Returns the bundles, records and pieces that the index leads to. Each is reached once. */
  public static Set<Long> reachableCells(LongEngine index, ThreadRecord thread) {
    RecordAudit audit = new RecordAudit();
    Walk walk = index.walk();
    for (Walk.Step step; (step = walk.advance(thread)) != Walk.Step.END; ) {
      if (step == Walk.Step.ENTRY) {
        audit.visit(index.allocator().region().base() + walk.value());
      }
    }
    return audit.cells;
  }

  private void visit(long group) {
    if (Groups.isBundle(group)) {
      add(group & -Long.BYTES);
    }
    for (int i = 0; i < Groups.size(group); i++) {
      long record = Groups.member(group, i);
      if (Records.version(record) == Records.RETIRED) {
        throw new AssertionError("at rest, the index leads to a retired record");
      }
      add(record);
      for (int piece = 0; piece < Records.piecesFor(Records.payloadLength(record)); piece++) {
        add(Records.piece(record, piece));
      }
    }
  }

  private void add(long cell) {
    if (!cells.add(cell)) {
      throw new AssertionError("at rest, a cell is reachable twice");
    }
  }
}
