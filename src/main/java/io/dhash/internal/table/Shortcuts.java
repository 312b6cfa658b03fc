package io.dhash.internal.table;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Shortcut;

/** Keeps an engine's shortcut on its current table, and closed while that is being emptied. */
final class Shortcuts {
  private final LongEngine engine;
  private final ChainShortcut closed;

  Shortcuts(LongEngine engine, Table first, Header header) {
    this.engine = engine;
    this.closed = ChainShortcut.closed(header.flaggedHeads());
    open(first);
  }

  /** Call it before the table becomes current, so that no later table's call can overtake it. */
  void open(Table table) {
    long missing = engine.missingValue();
    engine.setShortcut(table.usesFastHash() ? new ChainShortcut(table, missing) : closed);
  }

  /** Only for speed: in a table that is being emptied, the shortcut would waste a cache miss. */
  void close(Table source) {
    Shortcut seen = engine.shortcut();
    if (seen instanceof ChainShortcut chain && chain.isFor(source)) {
      engine.replaceShortcut(seen, closed);
    }
  }
}
