package io.dhash.internal.relativistic;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.dhash.TableAudit;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.HashMap;
import java.util.Map;

/** Walks every chain of a relativistic table that no thread is changing: each must be precise. */
public final class ChainAudit {
  private ChainAudit() {}

  /** Returns the node of each key. Each is alive, linked once, and in its own bucket. */
  public static Map<Long, Long> nodesByKey(RelativisticEngine engine, ThreadRecord thread) {
    Table table = engine.tables.published();
    if (!table.equals(engine.tables.oldest()) || table.shrinking != null) {
      throw new AssertionError("an audit cannot run during a resize");
    }
    Chains chains = new Chains(engine.allocator().region().base());
    Map<Long, Long> nodes = new HashMap<>();
    for (long bucket = 0; bucket < table.buckets(); bucket++) {
      long head = table.headAt(bucket);
      for (long holder = head; holder != 0; holder = chains.next(holder)) {
        TableAudit.require((Nodes.link(holder) & ~Memory.ADDRESS_MASK) == 0, bucket, "a flag");
        if (holder != head) {
          long key = Nodes.key(holder);
          long home = table.head(engine.lookups.hash(thread, key));
          TableAudit.require(Nodes.value(holder) != engine.missingValue(), bucket, "a dead node");
          TableAudit.require(home == head, bucket, "a key of another bucket");
          TableAudit.require(table.headOf(holder) == head, bucket, "a node with a wrong hash");
          TableAudit.require(nodes.put(key, holder) == null, bucket, "a key twice");
        }
      }
    }
    return nodes;
  }
}
