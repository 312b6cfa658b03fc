package io.dhash.internal.table;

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

import io.dhash.internal.engine.Hashing;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.layout.Layout.Lane;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.RetiredBlocks;
import io.dhash.internal.reclaim.Slot;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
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
final class Table {
  /** A guard is 0 at first, and this from just before the lane's first node moves. */
  static final long MOVING = 1;

  /** The guard of a lane that is empty for good. */
  static final long MOVED = 2;

  private static final int CONTROL_BYTES = LANES + MAX_LANES * Lane.BYTES;

  private static final AtomicReferenceFieldUpdater<Table, @Nullable Rebuild> REBUILD =
      AtomicReferenceFieldUpdater.newUpdater(Table.class, Rebuild.class, "rebuild");

  private final Region region;
  private final long base;
  private final long control;
  private final long heads;
  private final int shift;
  private final int laneShift;
  private final long generation;
  private final Hasher hasher;
  private final boolean usesFastHash;
  private final long seed;
  private volatile @Nullable Rebuild rebuild;

  /** How much of the array has been faulted in. Only the maintenance step uses it. */
  private long prefaulted;

  /**
   * What makes a table.
   *
   * @param buckets a power of two, 2 at least
   */
  record Shape(long buckets, Hasher hasher, long seed) {}

  private Table(Region region, long control, long heads, Shape shape, long generation) {
    int bits = Long.numberOfTrailingZeros(shape.buckets);
    this.region = region;
    this.base = region.base();
    this.control = control;
    this.heads = heads;
    this.shift = Long.SIZE - bits;
    this.laneShift = Math.max(0, bits - Integer.numberOfTrailingZeros(MAX_LANES));
    this.generation = generation;
    this.hasher = shape.hasher;
    this.usesFastHash = hasher.id() == Hasher.FAST.id();
    this.seed = shape.seed;
    Memory.storePlain(control, HEADS, heads - base);
    Memory.storePlain(control, SHIFT, shift);
    Memory.storePlain(control, GENERATION, generation);
    Memory.storePlain(control, HASH_ID, hasher.id());
    Memory.storePlain(control, SEED, seed);
    Memory.storePlain(control, LANE_SHIFT, laneShift);
  }

  /** Returns an empty table, or null if there is no memory for it. */
  static @Nullable Table allocate(Region region, Shape shape, long generation) {
    long heads = region.allocate(shape.buckets * Long.BYTES);
    long control = heads == 0 ? 0 : region.allocate(CONTROL_BYTES);
    if (control != 0) {
      return new Table(region, control, heads, shape, generation);
    }
    if (heads != 0) {
      region.free(heads, shape.buckets * Long.BYTES);
    }
    return null;
  }

  /** What a table takes from the budget. */
  static long bytes(Region region, long buckets) {
    return region.blockSize(buckets * Long.BYTES) + region.blockSize(CONTROL_BYTES);
  }

  /** Frees a table that no other thread has seen. */
  void free() {
    region.free(heads, buckets() * Long.BYTES);
    region.free(control, CONTROL_BYTES);
  }

  void retire(RetiredBlocks retired) {
    retired.add(heads, buckets() * Long.BYTES);
    retired.add(control, CONTROL_BYTES);
  }

  /** Faults in the next part of the array, and returns false if there is none. */
  boolean prefaultSome() {
    long bytes = Math.min(Region.STEP_BYTES, buckets() * Long.BYTES - prefaulted);
    if (bytes > 0) {
      region.prefault(heads + prefaulted, bytes);
      prefaulted += bytes;
    }
    return bytes > 0;
  }

  long buckets() {
    return 1L << (Long.SIZE - shift);
  }

  long generation() {
    return generation;
  }

  Hasher hasher() {
    return hasher;
  }

  long seed() {
    return seed;
  }

  long base() {
    return base;
  }

  long control() {
    return control;
  }

  /** The bucket of a key. This runs a user's hash, which may throw. */
  long bucket(Slot slot, long key) {
    return (usesFastHash ? FastHash.topBits(key, seed) : Hashing.spread(slot, hasher, key, seed))
        >>> shift;
  }

  boolean hashesLike(Table other) {
    return seed == other.seed && hasher.equals(other.hasher);
  }

  boolean usesFastHash() {
    return usesFastHash;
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
  @Nullable Rebuild plannedRebuild() {
    return rebuild;
  }

  /** The rebuild that has reached this bucket's lane: the paper's {@code ht_new}. */
  @Nullable Rebuild begunRebuild(long bucket) {
    Rebuild planned = rebuild;
    return planned == null || Memory.loadVolatile(guard(bucket), 0) == 0 ? null : planned;
  }

  /** A table is rebuilt once, so of all plans one is accepted. */
  boolean tryPlan(Rebuild plan) {
    return REBUILD.compareAndSet(this, null, plan);
  }

  /** Comes before any lane's {@link #beginLane}. Idempotent. */
  void begin(Table next) {
    if (!hasBegun()) {
      Memory.casVolatile(control, NEXT, 0, next.control - base);
    }
    // A key that a user's hash rejects must fail in its own insert, and not in a mover.
    for (int lane = 0; next.hasher.isCustom() && lane < lanes(); lane++) {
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
