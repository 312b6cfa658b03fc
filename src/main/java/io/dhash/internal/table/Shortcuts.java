package io.dhash.internal.table;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.reclaim.Slabs;

/** Keeps an engine's shortcut on its current table, and closed while that is being emptied. */
final class Shortcuts {
  private final LongEngine engine;
  private final DynamicTable tables;
  private final Slabs slabs;
  private final ChainShortcut closed;

  Shortcuts(LongEngine engine, DynamicTable tables, Slabs slabs, Header header) {
    this.engine = engine;
    this.tables = tables;
    this.slabs = slabs;
    this.closed = newShortcut(tables.current(), header.flaggedHeads());
    open(prepare(tables.current()));
  }

  Shortcut prepare(Table table) {
    return table.usesFastHash() ? newShortcut(table, 0) : closed;
  }

  /** Call it before its table becomes current, so that no later table's call can overtake it. */
  void open(Shortcut shortcut) {
    engine.setShortcut(shortcut);
  }

  /** Only for speed: in a table that is being emptied, the shortcut would waste a cache miss. */
  void close(Table source) {
    Shortcut seen = engine.shortcut();
    if (seen instanceof ChainShortcut chain && chain.isFor(source)) {
      engine.replaceShortcut(seen, closed);
    }
  }

  private ChainShortcut newShortcut(Table table, long closedHeads) {
    return new ChainShortcut(tables, slabs, table, engine.missingValue(), closedHeads);
  }
}
