package io.dhash.internal.table;

import io.dhash.internal.reclaim.Slot;
import java.lang.reflect.Field;
import java.util.HashSet;
import java.util.Set;

/** Walks every chain of a DHASH table that no thread is changing, and checks its invariants. */
public final class TableAudit {
  private final Table table;
  private final Slot slot;
  private final long missing;
  private final Set<Long> nodes = new HashSet<>();

  private TableAudit(Table table, Slot slot, long missing) {
    this.table = table;
    this.slot = slot;
    this.missing = missing;
  }

  /** Returns the nodes in the chains. Each is alive, linked once, and in its place. */
  public static Set<Long> reachableNodes(DhashEngine engine, Slot slot) {
    Table table = currentTable(engine);
    if (table.hasBegun()) {
      throw new AssertionError("an audit cannot run during a rebuild");
    }
    TableAudit audit = new TableAudit(table, slot, engine.missingValue());
    for (long bucket = 0; bucket < table.buckets(); bucket++) {
      audit.walk(bucket);
    }
    return audit.nodes;
  }

  static Table currentTable(DhashEngine engine) {
    try {
      Field tables = DhashEngine.class.getDeclaredField("tables");
      tables.setAccessible(true);
      return ((DynamicTable) tables.get(engine)).current();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the audit needs the field DhashEngine.tables", e);
    }
  }

  private void walk(long bucket) {
    long link = Nodes.link(table.head(bucket));
    if (link == 0) {
      return; // The head was never written.
    }
    Long previousKey = null;
    long previousTag = Links.HAS_NEXT;
    while (true) {
      long tag = link & Links.TAG;
      require((link & ~Links.OFFSET) - tag == table.generation(), bucket, "a flag or a stale link");
      if ((link & Links.OFFSET) == 0) {
        require(tag == 0, bucket, "a tag in its last link");
        return;
      }
      long node = table.node(link);
      long key = Nodes.key(node);
      require(nodes.add(node), bucket, "a node that is reachable twice");
      require(Nodes.value(node) != missing, bucket, "a dead node");
      require(table.bucket(slot, key) == bucket, bucket, "a key of another bucket");
      require(previousKey == null || previousKey != key, bucket, "a key twice");
      require(tag == Links.tagOf(key), bucket, "a link with the wrong tag");
      boolean follows = previousKey == null || previousKey < key;
      require(tag > previousTag || (tag == previousTag && follows), bucket, "keys out of order");
      previousKey = key;
      previousTag = tag;
      link = Nodes.link(node);
    }
  }

  private static void require(boolean holds, long bucket, String finding) {
    if (!holds) {
      throw new AssertionError("at rest, bucket " + bucket + " has " + finding);
    }
  }
}
