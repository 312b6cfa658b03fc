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
 * One array of bucket heads with its hash function ({@code struct ht} in the paper's Algorithm 2),
 * and a control block that holds the state of the rebuild that will empty it.
 *
 * <p>The top bits of a hash choose the bucket, so a resize under the same seed writes the new array
 * in order. For a rebuild, the buckets are divided into equal ranges called <em>lanes</em>. A lane
 * has one mover at a time and one hazard slot, so a lookup checks one hazard slot however many
 * movers there are. A lane also has a <em>guard</em>, a word that stops inserts once the lane
 * begins to move. So only the keys of the lanes that are moving at the moment must be searched for
 * in two tables.
 */
final class Table extends RebuildableTable {
  /** The value of a guard from just before the lane's first node moves. Until then it is 0. */
  static final long MOVING = 1;

  /** The value of a guard once the lane is empty and will stay so. */
  static final long MOVED = 2;

  private final long base;
  private final long control;
  private final long heads;
  private final int laneShift;
  private final long generation;

  /** Fills in the control block, which tells native readers all that they need about the table. */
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

  /** The generation of this table, shifted to its position in a link. */
  long generation() {
    return generation;
  }

  /** The address of the region, to which the offsets in links are relative. */
  long base() {
    return base;
  }

  /** The address of the control block. */
  long control() {
    return control;
  }

  /** The address of a bucket's head, which holds its first link. */
  long head(long bucket) {
    return heads + bucket * Long.BYTES;
  }

  /** The address of the node that a link names. The link's offset must not be 0. */
  long node(long link) {
    return base + (link & Links.OFFSET);
  }

  /** A link to {@code node}, for a head or a node of this table. */
  long linkTo(long node) {
    return Links.HAS_NEXT | generation | (node - base);
  }

  /** The rebuild that will empty this table, whether or not it has begun, or null. */
  @Nullable DhashRebuild plannedRebuild() {
    return (DhashRebuild) rebuild();
  }

  /**
   * Returns the rebuild if it has reached this bucket's lane, and otherwise null. This stands for
   * the paper's test of {@code ht_new}. The load of the guard pairs with {@link #beginLane}.
   */
  @Nullable DhashRebuild begunRebuild(long bucket) {
    Rebuild planned = rebuild();
    return planned == null || Memory.loadVolatile(guard(bucket), 0) == 0
        ? null
        : (DhashRebuild) planned;
  }

  /**
   * Records the next table in the control block, for native readers. It must precede every call of
   * {@link #beginLane}. Idempotent.
   */
  void begin(Table next) {
    if (!hasBegun()) {
      Memory.casVolatile(control, NEXT, 0, next.control - base);
    }
    // If the next table has a user's hash, all lanes begin at once, so that every new key goes
    // there. A key that this hash rejects then fails in its own insert, and not later in a mover.
    for (int lane = 0; next.shape.hasher().isCustom() && lane < lanes(); lane++) {
      beginLane(lane);
    }
  }

  boolean hasBegun() {
    return Memory.loadVolatile(control, NEXT) != 0;
  }

  /**
   * Sets a lane's guard. From now on an insert can succeed in this lane only if its descriptor or
   * its lock is already in a link. Idempotent.
   */
  void beginLane(int lane) {
    // This precedes the mover's loads of links. It pairs with the loads of the guard in Dcss and
    // LazyList.insert: either the insert sees the guard, or the mover sees the insert.
    if (Memory.loadVolatile(guardOfLane(lane), 0) == 0) {
      Memory.casVolatile(guardOfLane(lane), 0, 0, MOVING);
    }
  }

  /**
   * Declares a lane empty. The store pairs with the load in {@code DhashFastPath.forKey}: a writer
   * that sees it also sees all of the lane's nodes in the next table.
   */
  void endLane(int lane) {
    Memory.storeRelease(guardOfLane(lane), 0, MOVED);
  }

  /** The address of the guard of a bucket's lane. The guards are an array of words. */
  long guard(long bucket) {
    return guardOfLane(laneOf(bucket));
  }

  /** Whether this address is the head of one of this table's buckets. */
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

  /** How many buckets at the start of a lane have been emptied. It pairs with {@link #setMoved}. */
  long bucketsMoved(int lane) {
    return Memory.loadVolatile(lane(lane), BUCKETS_MOVED);
  }

  /** Whether every node that was in this bucket is in the next table, or removed. */
  boolean isMoved(long bucket) {
    return (bucket & (bucketsPerLane() - 1)) < bucketsMoved(laneOf(bucket));
  }

  /**
   * Records that a bucket is empty. The buckets of a lane are emptied in order. The store pairs
   * with {@link #bucketsMoved}, so a search that skips the bucket sees its nodes in the next table.
   */
  void setMoved(long bucket) {
    Memory.storeRelease(lane(laneOf(bucket)), BUCKETS_MOVED, (bucket & (bucketsPerLane() - 1)) + 1);
  }

  /** The node in the hazard slot of this bucket's lane, or 0: the paper's {@code rebuild_cur}. */
  long hazard(long bucket) {
    long offset = Memory.loadVolatile(lane(laneOf(bucket)), HAZARD);
    return offset == 0 ? 0 : base + offset;
  }

  /**
   * Sets or clears the hazard slot. The store pairs with the load in {@link #hazard}. The mover
   * sets it before detaching a node and clears it after attaching, so a search that misses the node
   * in the old list finds it either here or in the new list.
   */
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
