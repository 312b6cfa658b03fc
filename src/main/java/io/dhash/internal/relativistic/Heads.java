package io.dhash.internal.relativistic;

import io.dhash.internal.table.TaggedNodes;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A table: an array of bucket heads. The top bits of a hash choose the bucket, so a bucket of one
 * table is a run of neighbours in any larger one.
 */
final class Heads {
  final long address;

  private final int shift;
  private final AtomicReference<@Nullable Resize> resize = new AtomicReference<>();

  /** The table that is shrinking into this one, for as long as new lookups may use it. */
  volatile @Nullable Heads shrinking;

  /** {@code buckets} is a power of two, 2 at least, and the array is zeroed. */
  Heads(long address, long buckets) {
    this.address = address;
    this.shift = Long.SIZE - Long.numberOfTrailingZeros(buckets);
  }

  long buckets() {
    return 1L << (Long.SIZE - shift);
  }

  long bytes() {
    return buckets() * Long.BYTES;
  }

  long head(long hash) {
    return headAt(hash >>> shift);
  }

  long headAt(long bucket) {
    return address + bucket * Long.BYTES;
  }

  /** The head of a node's own bucket. It needs the lock, but no call of the hash. */
  long headOf(long node) {
    return head(TaggedNodes.hash(node));
  }

  /** The resize that will replace this table, begun or not. */
  @Nullable Resize resize() {
    return resize.get();
  }

  /** For whoever has seen a flag of a resize in one of the heads. */
  Heads successor() {
    return Objects.requireNonNull(resize()).target;
  }

  /** A table is resized once, so of all plans one is accepted. */
  boolean tryPlan(Resize plan) {
    return resize.compareAndSet(null, plan);
  }
}
