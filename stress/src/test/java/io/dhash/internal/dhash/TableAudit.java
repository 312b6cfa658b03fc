package io.dhash.internal.dhash;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.chain.TaggedNodes;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.relativistic.ChainAudit;
import io.dhash.internal.relativistic.RelativisticEngine;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;

/** Walks every chain of a DHASH table that no thread is changing, and checks its invariants. */
public final class TableAudit {
  private final Table table;
  private final ThreadRecord thread;
  private final long missing;
  private final boolean linksHaveTags;
  private final Set<Long> nodes = new HashSet<>();

  private TableAudit(Table table, ThreadRecord thread, long missing, boolean linksHaveTags) {
    this.linksHaveTags = linksHaveTags;
    this.table = table;
    this.thread = thread;
    this.missing = missing;
  }

  /** The nodes of a map of any engine. FLAT has none. */
  public static Collection<Long> nodesOf(LongEngine engine, ThreadRecord thread) {
    return switch (engine) {
      case DhashEngine dhash -> reachableNodes(dhash, thread);
      case RelativisticEngine relativistic -> ChainAudit.nodesByKey(relativistic, thread).values();
      default -> Set.of();
    };
  }

  /** Returns the nodes in the chains. Each is alive, linked once, and in its place. */
  public static Set<Long> reachableNodes(DhashEngine engine, ThreadRecord thread) {
    Table table = currentTable(engine);
    if (table.hasBegun()) {
      throw new AssertionError("an audit cannot run during a rebuild");
    }
    TableAudit audit =
        new TableAudit(table, thread, engine.missingValue(), engine.buckets instanceof MichaelList);
    for (long bucket = 0; bucket < table.buckets(); bucket++) {
      audit.walk(bucket);
    }
    return audit.nodes;
  }

  /** The cell of a node, in a map of any engine that has nodes. */
  public static long cellOf(LongEngine engine, long node) {
    boolean bare = engine instanceof DhashEngine dhash && dhash.buckets instanceof MichaelList;
    return bare ? node : TaggedNodes.cellOf(node);
  }

  static Table currentTable(DhashEngine engine) {
    return engine.tables.current();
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
      require(table.bucket(thread, key) == bucket, bucket, "a key of another bucket");
      require(previousKey == null || previousKey != key, bucket, "a key twice");
      require(
          tag == (linksHaveTags ? Links.tagOf(key) : Links.HAS_NEXT),
          bucket,
          "a link with the wrong tag");
      boolean follows = previousKey == null || previousKey < key;
      require(tag > previousTag || (tag == previousTag && follows), bucket, "keys out of order");
      previousKey = key;
      previousTag = tag;
      link = Nodes.link(node);
    }
  }

  /** Fails the audit of a bucket unless a condition holds. */
  public static void require(boolean holds, long bucket, String finding) {
    if (!holds) {
      throw new AssertionError("at rest, bucket " + bucket + " has " + finding);
    }
  }
}
