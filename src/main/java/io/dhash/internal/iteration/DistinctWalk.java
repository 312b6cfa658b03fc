package io.dhash.internal.iteration;

import io.dhash.internal.hash.FastHash;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.TableShape;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An iteration that gives no key twice, even one that is removed and added again meanwhile, and
 * that does so without remembering the keys that it has given.
 *
 * <p>It cuts the set of all possible keys into disjoint classes. For one class after another, it
 * gathers the keys that are present, drops the duplicates, and looks each one up. Which class a key
 * is in depends on the key alone, and not on where it is stored. There are three kinds of class:
 *
 * <ol>
 *   <li>The first key that a scan finds. So taking any one key is cheap, whatever the hash.
 *   <li>Short ranges of the table's hash, in order, which a few neighbouring buckets hold. A resize
 *       under the same hash does not disturb them. Most walks need nothing more.
 *   <li>Once the hash or its seed has changed, or the map has outgrown the walk: what the ranges
 *       have not covered, in up to 16 partitions, each of which takes a scan of the whole map.
 * </ol>
 */
public final class DistinctWalk implements Walk {
  /** Few enough that the lookups find what they need in the first-level cache. */
  private static final int BUCKETS_PER_RANGE = 64;

  private static final int PARTITION_BITS = 4;

  /** Bounds the number of scans. A partition takes half a byte for each entry of a large map. */
  private static final int PARTITIONS = 1 << PARTITION_BITS;

  /** A smaller map takes several partitions in one scan, up to about this many keys. */
  private static final long ROOMY_BATCH = 1 << 19;

  /** It only evens out the partitions. Being constant, it keeps the order of a map at rest. */
  private static final long PARTITION_SEED = ThreadLocalRandom.current().nextLong();

  /** Beyond twice the size at the start, so that a small map does not change stage for nothing. */
  private static final int SPARE_KEYS_FOR_RANGES = 256;

  /** Looks a key up. */
  @FunctionalInterface
  public interface Lookup {
    long get(ThreadRecord thread, long key);
  }

  private enum Stage {
    FIRST_KEY,
    RANGES,
    PARTITIONS,
    ENDED
  }

  private final KeySource source;
  private final Lookup lookup;
  private final SizeCounter sizes;
  private final long missing;
  private final KeyBatch batch = new KeyBatch();

  private Stage stage = Stage.FIRST_KEY;
  private KeySource.@Nullable Scan scan;
  private long firstKey;

  /** The hash of the ranges, which have covered its values below {@link #nextHash}. */
  private @Nullable TableShape order;

  private long nextHash;

  /**
   * How many more keys the ranges may give. A range also has the keys that were added ahead of the
   * walk, so one that adds keys as it goes would otherwise grow the map exponentially.
   */
  private long keysLeftForRanges;

  private long firstPartition;
  private long endPartition;

  private long key;
  private long value;

  public DistinctWalk(KeySource source, Lookup lookup, SizeCounter sizes, long missing) {
    this.source = source;
    this.lookup = lookup;
    this.sizes = sizes;
    this.missing = missing;
    this.keysLeftForRanges = 2 * sizes.count() + SPARE_KEYS_FOR_RANGES;
  }

  /** The lock is for threads that share a cursor, against its contract. */
  @Override
  public synchronized Step advance(ThreadRecord thread) {
    if (batch.hasNext()) {
      return visit(thread, batch.next());
    }
    switch (stage) {
      case FIRST_KEY -> findFirstKey(thread);
      case RANGES -> gatherRange(thread);
      case PARTITIONS -> gatherPartitions(thread);
      case ENDED -> {
        return Step.END;
      }
    }
    return Step.SEARCHING;
  }

  private Step visit(ThreadRecord thread, long candidate) {
    long found = lookup.get(thread, candidate);
    if (found == missing) {
      return Step.SEARCHING;
    }
    key = candidate;
    value = found;
    return Step.ENTRY;
  }

  private void findFirstKey(ThreadRecord thread) {
    boolean more =
        advanceScan(
            thread,
            candidate -> {
              if (stage == Stage.FIRST_KEY && lookup.get(thread, candidate) != missing) {
                firstKey = candidate;
                stage = Stage.RANGES;
              }
            });
    if (stage == Stage.RANGES) {
      scan = null;
      batch.add(firstKey);
      batch.seal();
    } else if (!more) {
      stage = Stage.ENDED;
    }
  }

  private void gatherRange(ThreadRecord thread) {
    TableShape current = source.prepareRanges(thread);
    if (current == null) {
      return;
    }
    TableShape hash = order != null ? order : current;
    long first = nextHash;
    // A range ends at a multiple of its length, and so the last one at the largest hash.
    long last = first | ((Math.min(BUCKETS_PER_RANGE, current.buckets()) << current.shift()) - 1);
    batch.discard(); // A user's hash may have thrown in the last try.
    LongConsumer inRange =
        candidate -> {
          if (candidate != firstKey
              && Long.compareUnsigned(hash.hash(thread, candidate) - first, last - first) <= 0) {
            batch.add(candidate);
          }
        };
    if (keysLeftForRanges > 0 && source.listRange(thread, hash, first, last, inRange)) {
      batch.seal();
      keysLeftForRanges -= batch.remaining();
      order = hash;
      nextHash = last + 1;
      stage = nextHash == 0 ? Stage.ENDED : Stage.RANGES;
    } else {
      batch.discard();
      stage = Stage.PARTITIONS;
    }
  }

  private void gatherPartitions(ThreadRecord thread) {
    if (scan == null) {
      endPartition = firstPartition + Math.max(1, PARTITIONS * ROOMY_BATCH / (sizes.count() + 1));
    }
    boolean more =
        advanceScan(
            thread,
            candidate -> {
              if (isInPartitions(candidate)
                  && candidate != firstKey
                  && !wasInRange(thread, candidate)) {
                batch.add(candidate);
              }
            });
    if (!more) {
      batch.seal();
      scan = null;
      firstPartition = endPartition;
      stage = firstPartition >= PARTITIONS ? Stage.ENDED : Stage.PARTITIONS;
    }
  }

  private boolean advanceScan(ThreadRecord thread, LongConsumer keys) {
    if (scan == null) {
      scan = source.scan();
    }
    return scan.advance(thread, keys);
  }

  private boolean isInPartitions(long candidate) {
    long partition = FastHash.topBits(candidate, PARTITION_SEED) >>> (Long.SIZE - PARTITION_BITS);
    return partition >= firstPartition && partition < endPartition;
  }

  private boolean wasInRange(ThreadRecord thread, long candidate) {
    try {
      return order != null && Long.compareUnsigned(order.hash(thread, candidate), nextHash) < 0;
    } catch (RuntimeException | AssertionError fromUsersHash) {
      return false; // A hash that always rejects this key cannot have put it in a range.
    }
  }

  @Override
  public long key() {
    return key;
  }

  @Override
  public long value() {
    return value;
  }
}
