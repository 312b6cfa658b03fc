package io.dhash.stress.seam;

import io.dhash.LongHash;
import io.dhash.stress.subject.Subject;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;

/** How the keys from 1 to {@link #KEYS} fall into buckets. */
public enum Layout {
  /** The default hash, with a seed that puts them all in the first bucket of any small table. */
  COLLIDING,
  /** The default hash, with another seed for each table. */
  SPREAD,
  /** A user's hash, which takes the slow path, and gives every key the same bucket. */
  CUSTOM,
  /** The default hash. They share the first of two buckets, and more part the odd from the even. */
  INTERLEAVED;

  public static final int KEYS = 5;

  /** Chooses a bucket in a table of eight. */
  private static final int SHIFT = Long.SIZE - 3;

  private static final long COLLIDING_SEED = seedFor(_ -> 0);
  private static final long INTERLEAVED_SEED = seedFor(key -> key % 2 == 0 ? 2 : 0);

  /** A key that {@link #COLLIDING} never puts in the bucket of the others. */
  public static final long OUTSIDER = first(key -> LongHash.FAST.hash(key, COLLIDING_SEED) < 0);

  /** Only a resize under one seed can tell {@link #INTERLEAVED} from the other layouts. */
  public static List<Layout> of(Subject subject) {
    return List.of(subject.changesItsHash() ? COLLIDING : INTERLEAVED, SPREAD, CUSTOM);
  }

  public LongHash hash() {
    return this == CUSTOM ? (_, _) -> 0 : LongHash.FAST;
  }

  long seed(RandomGenerator random) {
    return switch (this) {
      case COLLIDING -> COLLIDING_SEED;
      case INTERLEAVED -> INTERLEAVED_SEED;
      case SPREAD, CUSTOM -> random.nextLong();
    };
  }

  private static long seedFor(LongUnaryOperator bucketOfKey) {
    return first(
        seed ->
            LongStream.rangeClosed(1, KEYS)
                .allMatch(
                    key ->
                        LongHash.FAST.hash(key, seed) >>> SHIFT == bucketOfKey.applyAsLong(key)));
  }

  private static long first(LongPredicate wanted) {
    return LongStream.iterate(1, next -> next + 1).filter(wanted).findFirst().orElseThrow();
  }
}
