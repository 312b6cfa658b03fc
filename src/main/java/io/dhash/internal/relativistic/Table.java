package io.dhash.internal.relativistic;

import io.dhash.internal.chain.TaggedNodes;
import io.dhash.internal.rebuild.RebuildableTable;
import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An array of bucket heads. The top bits of a hash choose the bucket, so one bucket corresponds to
 * a range of neighbouring buckets in any larger table.
 */
final class Table extends RebuildableTable {
  private final long address;

  /**
   * The table that is shrinking into this one, for as long as new lookups may still use it. Writers
   * must keep that table correct too.
   */
  volatile @Nullable Table shrinking;

  Table(TableShape shape, TableMemory memory, long sequence) {
    super(shape, memory, sequence);
    this.address = memory.array();
  }

  long head(long hash) {
    return headAt(bucketOfHash(hash));
  }

  long headAt(long bucket) {
    return address + bucket * Long.BYTES;
  }

  /**
   * The head of the bucket to which a node belongs. It reads the hash that is stored in the node,
   * so the caller must hold the lock of the node's chain.
   */
  long headOf(long node) {
    return head(TaggedNodes.hash(node));
  }

  /**
   * The target of this table's resize. Call it only after seeing {@code ZIPPED} or {@code
   * FORWARDED} in one of this table's heads, which proves that there is one.
   */
  Table successor() {
    return ((Resize) Objects.requireNonNull(rebuild())).target;
  }
}
