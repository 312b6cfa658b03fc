package io.dhash.bench.trace;

import io.dhash.bench.workload.Keys;
import java.util.SplittableRandom;

/**
 * A seeded stream that builds up a book and then trades on it: 35% adds, 35% cancels, 20% changes
 * and 10% partial fills, each on a random live order. Ids are well-mixed 64-bit numbers.
 */
public final class GeneratedOrders {
  private final SplittableRandom random;
  private final long[] liveIds;
  private final long total;
  private final int bookSize;
  private int live;
  private long issued;
  private long made;

  /** Makes {@code bookSize} adds, and then {@code trading} mixed events. */
  public GeneratedOrders(long seed, int bookSize, long trading) {
    this.random = new SplittableRandom(seed);
    this.bookSize = bookSize;
    this.liveIds = new long[bookSize + bookSize / 8 + 1];
    this.total = bookSize + trading;
  }

  /** Replaces the batch with the next events, and returns false if there are none. */
  public boolean read(Events batch) {
    batch.clear();
    while (made < total && !batch.isFull()) {
      made++;
      int percentile = made <= bookSize || live == 0 ? 0 : random.nextInt(100);
      if (percentile < 35 && live < liveIds.length) {
        liveIds[live] = Keys.mixed(issued++);
        batch.add(Action.ADD, liveIds[live++], volume(), made);
      } else {
        trade(percentile, random.nextInt(live), batch);
      }
      long id = batch.id(batch.count() - 1);
      batch.setPrice(price(id, made));
      batch.setSide(side(id));
      batch.setTime(made, 0);
    }
    return batch.count() > 0;
  }

  /** The order that the event of this time has left. A time is the number of an event. */
  public static WholeOrder order(long id, long size, long time) {
    return new WholeOrder(price(id, time), size, time, 0, side(id));
  }

  /** From 100 to 164, in sixteenths. It moves with the time, so a stale price or time shows. */
  private static double price(long id, long time) {
    return 100 + ((id + time) & 1023) / 16.0;
  }

  private static Side side(long id) {
    return id < 0 ? Side.SELL : Side.BUY;
  }

  private void trade(int percentile, int order, Events batch) {
    if (percentile < 70) {
      batch.add(Action.REMOVE, liveIds[order], 0, made);
      liveIds[order] = liveIds[--live];
    } else if (percentile < 90) {
      batch.add(Action.CHANGE, liveIds[order], volume(), made);
    } else {
      batch.add(Action.REDUCE, liveIds[order], random.nextLong(1, 100), made);
    }
  }

  private long volume() {
    return random.nextLong(1_000, 100_000);
  }
}
