package io.dhash.internal.relativistic;

import io.dhash.internal.chain.TaggedNodes;
import io.dhash.internal.rebuild.RebuildableTable;
import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A table: an array of bucket heads. The top bits of a hash choose the bucket, so a bucket of one
 * table is a run of neighbours in any larger one.
 */
final class Table extends RebuildableTable {
  private final long address;

  /** The table that is shrinking into this one, for as long as new lookups may use it. */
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

  /** The head of a node's own bucket. It needs the lock, but no call of the hash. */
  long headOf(long node) {
    return head(TaggedNodes.hash(node));
  }

  /** For whoever has seen a flag of a resize in one of the heads. */
  Table successor() {
    return ((Resize) Objects.requireNonNull(rebuild())).target;
  }
}
