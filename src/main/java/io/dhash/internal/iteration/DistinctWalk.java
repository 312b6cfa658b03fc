package io.dhash.internal.iteration;

import io.dhash.internal.hash.FastHash;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.SizeCounter;
import io.dhash.internal.table.TableShape;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An iteration that gives no key twice, even one that is removed and added again meanwhile. It does
 * so without remembering the keys that it has given.
 *
 * <p>It divides the set of all possible keys into disjoint classes. For one class after another, it
 * gathers the keys that are present, drops the duplicates, and looks each one up. A key's class
 * depends only on the key, and not on where it is stored. There are three kinds of class:
 *
 * <ol>
 *   <li>The first key that a scan finds is a class of its own. That makes it cheap to take any one
 *       key from a map, whatever the hash.
 *   <li>A <em>range</em> is a short interval of the table's hash, whose keys lie in a few
 *       neighbouring buckets. The ranges are visited in order, and a resize under the same hash
 *       does not disturb them. Most walks need nothing more.
 *   <li>The keys that the ranges have not covered are split into 16 <em>partitions</em>, which are
 *       gathered by scans of the whole map. That happens if the hash or its seed changes, if the
 *       table is very sparse, or if the ranges have given far more keys than the map had at first.
 * </ol>
 */
public final class DistinctWalk implements Walk {
  /**
   * The buckets of one range: few enough that the lookups find them still in the first-level cache.
   */
  private static final int BUCKETS_PER_RANGE = 64;

  private static final int PARTITION_BITS = 4;

  /**
   * The number of partitions, and so the most scans. The keys of one partition take half a byte of
   * Java heap for each entry of the map.
   */
  private static final int PARTITIONS = 1 << PARTITION_BITS;

  /** One scan gathers as many partitions as hold about this many keys, and at least one. */
  private static final long ROOMY_BATCH = 1 << 19;

  /**
   * The seed of the hash that spreads keys over the partitions. All walks share it, so that they
   * give the keys of an unchanged map in the same order.
   */
  private static final long PARTITION_SEED = ThreadLocalRandom.current().nextLong();

  /**
   * The ranges may give twice as many keys as the map had at the start, and this many more. The
   * margin keeps the walk of a small map from changing to partitions after a few inserts.
   */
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

  /** The shape whose hash defines the ranges, or null before the first range. */
  private @Nullable TableShape order;

  /** The first hash of the next range. The ranges so far have covered all hashes below it. */
  private long nextHash;

  /**
   * How many more keys the ranges may give. A range includes keys that were added ahead of the
   * walk. Without this limit, a caller that adds keys as it iterates could grow the map
   * exponentially.
   */
  private long keysLeftForRanges;

  // The present scan gathers the partitions from firstPartition up to, but not including,
  // endPartition.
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

  /**
   * The lock is uncontended in correct use. It protects the walk's state from threads that share a
   * cursor, against its contract.
   */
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
    // A range ends just below a multiple of its length, so the last one ends at the largest hash.
    long last = first | ((Math.min(BUCKETS_PER_RANGE, current.buckets()) << current.shift()) - 1);
    // Drop any keys that were left behind when a user's hash threw in the previous attempt.
    batch.discard();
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

  /** Whether an earlier range has covered this key. */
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
