package io.dhash.internal.table;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.engine.Shortcut;
import io.dhash.internal.reclaim.Slabs;
import org.jspecify.annotations.Nullable;

/** Keeps an engine's shortcut on its current table, and between two while a rebuild runs. */
final class Shortcuts {
  private final LongEngine engine;
  private final DynamicTable tables;
  private final Slabs slabs;
  private final long closedHeads;

  /** The shortcuts for the time of a rebuild, and for the time after it. */
  record Pair(Shortcut during, Shortcut after) {}

  Shortcuts(LongEngine engine, DynamicTable tables, Slabs slabs, Header header) {
    this.engine = engine;
    this.tables = tables;
    this.slabs = slabs;
    this.closedHeads = header.flaggedHeads();
    engine.setShortcut(atRest(tables.current()));
  }

  Pair prepare(Table source, Table target) {
    ChainShortcut before = atRest(source);
    ChainShortcut after = atRest(target);
    return new Pair(source.usesFastHash() ? create(source, false, before, after) : before, after);
  }

  /** Only for speed: in a lane that has moved, the source's shortcut would waste a cache miss. */
  void divert(Rebuild rebuild) {
    Shortcut seen = engine.shortcut();
    if (seen instanceof ChainShortcut chain && chain.isFor(rebuild.source())) {
      engine.replaceShortcut(seen, rebuild.shortcuts().during());
    }
  }

  /** Call it before the target becomes current, so that no later table's call can overtake it. */
  void open(Rebuild rebuild) {
    engine.setShortcut(rebuild.shortcuts().after());
  }

  private ChainShortcut atRest(Table table) {
    return create(table, table.usesFastHash(), null, null);
  }

  private ChainShortcut create(
      Table table, boolean open, @Nullable ChainShortcut source, @Nullable ChainShortcut target) {
    return new ChainShortcut(
        tables, slabs, table, engine.missingValue(), open ? 0 : closedHeads, source, target);
  }
}
