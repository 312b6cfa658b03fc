package io.dhash.internal.dhash;

import static io.dhash.internal.layout.Layout.Lane.BUCKETS_MOVED;
import static io.dhash.internal.layout.Layout.Lane.HAZARD;
import static io.dhash.internal.layout.Layout.Table.GENERATION;
import static io.dhash.internal.layout.Layout.Table.GUARDS;
import static io.dhash.internal.layout.Layout.Table.HASH_ID;
import static io.dhash.internal.layout.Layout.Table.HEADS;
import static io.dhash.internal.layout.Layout.Table.LANES;
import static io.dhash.internal.layout.Layout.Table.LANE_SHIFT;
import static io.dhash.internal.layout.Layout.Table.MAX_LANES;
import static io.dhash.internal.layout.Layout.Table.NEXT;
import static io.dhash.internal.layout.Layout.Table.SEED;
import static io.dhash.internal.layout.Layout.Table.SHIFT;

import io.dhash.internal.layout.Layout.Lane;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.rebuild.Rebuild;
import io.dhash.internal.rebuild.RebuildableTable;
import io.dhash.internal.table.TableMemory;
import io.dhash.internal.table.TableShape;
import org.jspecify.annotations.Nullable;

/**
 * An array of bucket heads with its hash function, and a control block for its own rebuild.
 *
 * <p>The top bits of a hash choose the bucket, so a resize under the same seed writes the new array
 * in order. For a rebuild the buckets are cut into equal runs, the <em>lanes</em>. A lane has one
 * mover at a time and one hazard slot, so a lookup checks one slot however many movers there are.
 * It also has a <em>guard</em>, which stops inserts once the lane begins to move. So in a rebuild,
 * only the keys of the lanes that are moving just then are sought in two tables.
 */
final class Table extends RebuildableTable {
  /** A guard is 0 at first, and this from just before the lane's first node moves. */
  static final long MOVING = 1;

  /** The guard of a lane that is empty for good. */
  static final long MOVED = 2;

  private final long base;
  private final long control;
  private final long heads;
  private final int laneShift;
  private final long generation;

  /** Fills in the control block, from which native readers learn all that they need. */
  Table(long base, TableShape shape, TableMemory memory, long sequence) {
    super(shape, memory, sequence);
    int bits = Long.numberOfTrailingZeros(shape.buckets());
    this.base = base;
    this.control = memory.control();
    this.heads = memory.array();
    this.laneShift = Math.max(0, bits - Integer.numberOfTrailingZeros(MAX_LANES));
    this.generation = Links.generationOf(sequence);
    Memory.storePlain(control, HEADS, heads - base);
    Memory.storePlain(control, SHIFT, shape.shift());
    Memory.storePlain(control, GENERATION, generation);
    Memory.storePlain(control, HASH_ID, shape.hasher().id());
    Memory.storePlain(control, SEED, shape.seed());
    Memory.storePlain(control, LANE_SHIFT, laneShift);
  }

  /** The generation bits of this table's {@link Links}, in place. */
  long generation() {
    return generation;
  }

  long base() {
    return base;
  }

  long control() {
    return control;
  }

  /** The address of a bucket's first link. */
  long head(long bucket) {
    return heads + bucket * Long.BYTES;
  }

  /** The node that a link names. The link's offset is not 0. */
  long node(long link) {
    return base + (link & Links.OFFSET);
  }

  /** A link to {@code node}, for a head or a node of this table. */
  long linkTo(long node) {
    return Links.HAS_NEXT | generation | (node - base);
  }

  /** The rebuild that will empty this table, begun or not. */
  @Nullable DhashRebuild plannedRebuild() {
    return (DhashRebuild) rebuild();
  }

  /** The rebuild that has reached this bucket's lane: the paper's {@code ht_new}. */
  @Nullable DhashRebuild begunRebuild(long bucket) {
    Rebuild planned = rebuild();
    return planned == null || Memory.loadVolatile(guard(bucket), 0) == 0
        ? null
        : (DhashRebuild) planned;
  }

  /** Comes before any lane's {@link #beginLane}. Idempotent. */
  void begin(Table next) {
    if (!hasBegun()) {
      Memory.casVolatile(control, NEXT, 0, next.control - base);
    }
    // A key that a user's hash rejects must fail in its own insert, and not in a mover.
    for (int lane = 0; next.shape.hasher().isCustom() && lane < lanes(); lane++) {
      beginLane(lane);
    }
  }

  boolean hasBegun() {
    return Memory.loadVolatile(control, NEXT) != 0;
  }

  /** From here on, no insert that is not already in a link succeeds in this lane. Idempotent. */
  void beginLane(int lane) {
    // This comes before the mover's loads of links. Its partner is the CAS in Dcss.link.
    if (Memory.loadVolatile(guardOfLane(lane), 0) == 0) {
      Memory.casVolatile(guardOfLane(lane), 0, 0, MOVING);
    }
  }

  void endLane(int lane) {
    Memory.storeRelease(guardOfLane(lane), 0, MOVED);
  }

  /** The address of the guard of a bucket's lane. The guards are an array of words. */
  long guard(long bucket) {
    return guardOfLane(laneOf(bucket));
  }

  boolean hasHead(long head) {
    return bucketAt(head) < buckets();
  }

  /** The bucket whose {@link #head} this is. */
  long bucketAt(long head) {
    return (head - heads) >>> 3;
  }

  int lanes() {
    return (int) (buckets() >>> laneShift);
  }

  long bucketsPerLane() {
    return 1L << laneShift;
  }

  /** How many buckets at the start of a lane are empty for good. */
  long bucketsMoved(int lane) {
    return Memory.loadVolatile(lane(lane), BUCKETS_MOVED);
  }

  /** Whether every node that was in this bucket is in the next table, or removed. */
  boolean isMoved(long bucket) {
    return (bucket & (bucketsPerLane() - 1)) < bucketsMoved(laneOf(bucket));
  }

  void setMoved(long bucket) {
    Memory.storeRelease(lane(laneOf(bucket)), BUCKETS_MOVED, (bucket & (bucketsPerLane() - 1)) + 1);
  }

  /** The node that the mover of this bucket's lane holds, or 0: the paper's {@code rebuild_cur}. */
  long hazard(long bucket) {
    long offset = Memory.loadVolatile(lane(laneOf(bucket)), HAZARD);
    return offset == 0 ? 0 : base + offset;
  }

  void setHazard(long bucket, long node) {
    Memory.storeRelease(lane(laneOf(bucket)), HAZARD, node == 0 ? 0 : node - base);
  }

  private int laneOf(long bucket) {
    return (int) (bucket >>> laneShift);
  }

  private long guardOfLane(int lane) {
    return control + GUARDS + (long) lane * Long.BYTES;
  }

  private long lane(int lane) {
    return control + LANES + (long) lane * Lane.BYTES;
  }
}
