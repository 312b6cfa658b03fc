package io.dhash.bench.run;

import io.dhash.LongMap;
import io.dhash.bench.probe.Footprint;
import io.dhash.bench.store.Client;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import io.dhash.bench.trace.Events;
import io.dhash.bench.trace.GeneratedOrders;
import java.io.PrintStream;
import java.lang.ref.Reference;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Replays a generated stream on each map, from empty. Each gets two passes: one for throughput and
 * memory, and one that reads the clock around every event. Making the events is not timed.
 *
 * <p>The book of whole orders gets only the first kind of pass, to keep the run short.
 */
final class GeneratedReplay {
  private static final long SEED = 20_200_601;
  private static final int TRADING_PER_ORDER = 3;
  private static final int WARM_UP_FRACTION = 10;

  private final int bookSize;

  /** The figures of one map. */
  private record Result(Tally.Totals totals, Cost cost, @Nullable Histogram latency) {}

  private record Cost(long nanos, long heapBytes) {}

  GeneratedReplay(int bookSize) {
    this.bookSize = bookSize;
  }

  Verdict run(PrintStream out) {
    out.printf(
        Locale.ROOT,
        "Replaying %,d generated events on one thread; the book grows to about %,d live orders.%n%n",
        (1L + TRADING_PER_ORDER) * bookSize,
        bookSize);
    new GeneratedReplay(bookSize / WARM_UP_FRACTION).warmUp();
    out.printf(
        "%-18s%11s%s%9s%11s%9s%n",
        "", "M events/s", Latencies.HEADER, "heap MB", "native MB", "B/order");
    try (DhashStore ours = DhashStore.throughHandles(LongMap.builder());
        DhashStore flat = (DhashStore) LongContender.FLAT.open(0);
        Store peer = LongContender.CHM.open(0);
        RecordBook records = new RecordBook()) {
      Result dhash = measure(LongContender.DHASH, ours);
      print(out, "dhash", dhash, ours.map().stats().committedBytes(), ours.size());
      Result inline = measure(LongContender.FLAT, flat);
      print(out, "dhash flat", inline, flat.map().stats().committedBytes(), flat.size());
      Result chm = measure(LongContender.CHM, peer);
      print(out, "ConcurrentHashMap", chm, 0, peer.size());
      print(
          out,
          "whole orders",
          measure(records),
          records.map.stats().committedBytes(),
          records.map.size());
      out.println();
      var _ = Verdict.of(flat, inline.totals(), peer, chm.totals());
      Verdict verdict = Verdict.of(ours, dhash.totals(), peer, chm.totals());
      try (Client sizes = peer.client()) {
        verdict.checkRecords(
            records,
            chm.totals(),
            (id, found) -> GeneratedOrders.order(id, sizes.get(id), found.time()));
      }
      return verdict.withRecords(List.of("price", "size", "side", "time"), Optional.empty());
    }
  }

  /** All maps run before any is measured, so that they share the same compiled loop. */
  private void warmUp() {
    for (LongContender contender :
        List.of(LongContender.DHASH, LongContender.FLAT, LongContender.CHM)) {
      try (Store store = contender.open(0)) {
        measure(contender, store);
      }
    }
    try (RecordBook records = new RecordBook()) {
      measure(records);
    }
  }

  private Result measure(LongContender contender, Store empty) {
    Histogram latency = Latencies.histogram();
    Tally.Totals timed = timeEachEvent(contender, latency);
    try (OrderBook book = new OrderBook(empty)) {
      Cost cost = replay(book::apply, empty::settle);
      if (!book.totals().equals(timed)) {
        throw new RunFailure(contender.label() + " gave other answers in its second pass");
      }
      return new Result(timed, cost, latency);
    }
  }

  private Result measure(RecordBook empty) {
    Cost cost = replay(empty::apply, () -> DhashStore.settle(empty.map::stats));
    return new Result(empty.totals(), cost, null);
  }

  /** The pass for throughput and memory. */
  private Cost replay(Consumer<Events> book, Runnable settle) {
    GeneratedOrders orders = orders();
    Events batch = new Events();
    long heapBefore = Footprint.liveHeap();
    long nanos = 0;
    while (orders.read(batch)) {
      long start = System.nanoTime();
      book.accept(batch);
      nanos += System.nanoTime() - start;
    }
    try {
      settle.run();
      return new Cost(nanos, Math.max(0, Footprint.liveHeap() - heapBefore));
    } finally {
      Reference.reachabilityFence(orders); // It is part of the heap that is subtracted.
    }
  }

  private Tally.Totals timeEachEvent(LongContender contender, Histogram latency) {
    GeneratedOrders orders = orders();
    try (Store store = contender.open(0);
        OrderBook book = new OrderBook(store)) {
      for (Events batch = new Events(); orders.read(batch); ) {
        timeEachEvent(book, batch, latency);
      }
      return book.totals();
    }
  }

  private static void timeEachEvent(OrderBook book, Events batch, Histogram latency) {
    for (int i = 0; i < batch.count(); i++) {
      long start = System.nanoTime();
      book.apply(batch, i);
      latency.recordValue(System.nanoTime() - start);
    }
  }

  private GeneratedOrders orders() {
    return new GeneratedOrders(SEED, bookSize, (long) TRADING_PER_ORDER * bookSize);
  }

  private static void print(
      PrintStream out, String name, Result result, long nativeBytes, long live) {
    Histogram latency = result.latency();
    out.printf(
        Locale.ROOT,
        "%-18s%11.1f%s%9.0f%11.0f%9.0f%n",
        name,
        result.totals().events() * 1e3 / result.cost().nanos(),
        latency == null ? " ".repeat(Latencies.HEADER.length()) : Latencies.columns(latency),
        result.cost().heapBytes() / 1e6,
        nativeBytes / 1e6,
        (double) (result.cost().heapBytes() + nativeBytes) / live);
  }
}
