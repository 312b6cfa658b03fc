package io.dhash;

import io.dhash.testing.Actor;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Rewrites the {@link Pinned} keys of three maps, adds and removes others, and rebuilds all back to
 * back, with every built-in hash and with lists from short to long.
 */
final class Churn implements AutoCloseable {
  private static final List<LongHash> HASHES =
      List.of(LongHash.FAST, LongHash.JENKINS, LongHash.FAST, LongHash.SIPHASH);

  private static final int FIRST_PASSING = Pinned.KEYS + Pinned.ABSENT_KEYS;
  private static final int PASSING_KEYS = 1000;

  private final Actor writer = new Actor("writer");
  private final Actor rebuilder = new Actor("rebuilder");
  private final AtomicLong rebuilds = new AtomicLong();
  private final CompletableFuture<?> writing;
  private final CompletableFuture<?> rebuilding;
  private volatile boolean stopped;

  /**
   * Tune the maps with {@link MapFixture#TINY}, so that a rebuild gets the size that it asks for.
   */
  Churn(LongMap longs, BytesMap bytes, RecordMap records) {
    writing = writer.start(() -> write(longs, bytes, records));
    rebuilding = rebuilder.start(() -> rebuild(longs, bytes, records));
  }

  /** The rebuilds of all the maps so far. Throws what either thread has thrown. */
  long rebuilds() {
    for (CompletableFuture<?> task : List.of(writing, rebuilding)) {
      if (task.isDone()) {
        Actor.finish(task);
      }
    }
    return rebuilds.get();
  }

  @SuppressWarnings("ThreadPriorityCheck")
  private void write(LongMap longs, BytesMap bytes, RecordMap records) {
    SplittableRandom random = new SplittableRandom(1);
    while (!stopped) {
      int pinned = random.nextInt(Pinned.KEYS);
      int revision = random.nextInt(256);
      longs.put(Pinned.key(pinned), Pinned.value(pinned, revision));
      bytes.put(Pinned.bytesKey(pinned), Pinned.bytesValue(pinned, revision));
      records.put(Pinned.key(pinned), Pinned.record(pinned, revision));
      int passing = FIRST_PASSING + random.nextInt(PASSING_KEYS);
      if (longs.remove(Pinned.key(passing)) == longs.missingValue()) {
        longs.put(Pinned.key(passing), Pinned.value(passing, revision));
        bytes.put(Pinned.bytesKey(passing), Pinned.bytesValue(passing, revision));
        records.put(Pinned.key(passing), Pinned.record(passing, revision));
      } else {
        records.remove(Pinned.key(passing));
        bytes.remove(Pinned.bytesKey(passing));
      }
      if (revision % 16 == 0) {
        Thread.yield(); // With few cores, the readers and the rebuilds need their turn.
      }
    }
  }

  private void rebuild(LongMap longs, BytesMap bytes, RecordMap records) {
    SplittableRandom random = new SplittableRandom(2);
    for (int round = 0; !stopped; round++) {
      LongHash hash = HASHES.get(round % HASHES.size());
      longs.rebuild(8L << random.nextInt(10), hash, 1);
      bytes.rebuild(8L << random.nextInt(10), hash, 1);
      records.rebuild(8L << random.nextInt(10), hash, 1);
      rebuilds.addAndGet(3);
    }
  }

  @Override
  public void close() {
    stopped = true;
    try (writer;
        rebuilder) {
      Actor.finish(writing);
      Actor.finish(rebuilding);
    }
  }
}
