package io.dhash.bench.run;

import io.dhash.LongMap;
import io.dhash.bench.store.Client;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.Store;
import io.dhash.bench.trace.WholeOrder;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The end of a replay on which the maps agree.
 *
 * @param remarks the lines that follow the result
 */
record Verdict(
    long events, long unknownIds, long liveOrders, long openVolume, List<String> remarks) {
  /** Says what a live order should be. */
  interface Reference {
    /** Returns null if it should not be live. */
    @Nullable WholeOrder expected(long id, WholeOrder found);
  }

  /** Compares the answers that the maps gave, and then every entry. */
  static Verdict of(DhashStore ours, Tally.Totals ourTotals, Store peer, Tally.Totals peerTotals) {
    agree("the totals", ourTotals, peerTotals);
    agree("the number of live orders", ours.size(), peer.size());
    long live = 0;
    long volume = 0;
    try (Client theirs = peer.client()) {
      for (LongMap.Cursor order = ours.map().cursor(); order.next(); live++) {
        long expected = theirs.get(order.key());
        if (order.value() != expected) {
          throw disagreement("order " + order.key(), order.value(), expected);
        }
        volume += order.value();
      }
    }
    agree("the number of orders to iterate over", live, peer.size());
    agree("the open volume", volume, peerTotals.openVolume());
    return new Verdict(ourTotals.events(), ourTotals.unknownIds(), live, volume, List.of());
  }

  /** Compares the answers that a book of whole orders gave, and then every one of its orders. */
  void checkRecords(RecordBook records, Tally.Totals peerTotals, Reference reference) {
    agree("the totals of the whole orders", records.totals(), peerTotals);
    agree("the number of whole orders", records.map.size(), liveOrders);
    long live = 0;
    for (Map.Entry<Long, WholeOrder> order : records.view.entrySet()) {
      WholeOrder expected = reference.expected(order.getKey(), order.getValue());
      if (!order.getValue().equals(expected)) {
        throw disagreement("order " + order.getKey(), order.getValue(), expected);
      }
      live++;
    }
    agree("the number of whole orders to iterate over", live, liveOrders);
  }

  /** Adds what there is to say once {@link #checkRecords} has passed. */
  Verdict withRecords(List<String> fields, Optional<String> warning) {
    String kept =
        "A RecordMap kept the whole orders (" + String.join(", ", fields) + "), and agrees too.";
    List<String> lines = Stream.concat(Stream.of(kept), warning.stream()).toList();
    return new Verdict(events, unknownIds, liveOrders, openVolume, lines);
  }

  static RunFailure disagreement(String subject, @Nullable Object ours, @Nullable Object peer) {
    return new RunFailure(
        "the maps disagree on " + subject + ": dhash has " + ours + ", ConcurrentHashMap " + peer);
  }

  void print(PrintStream out) {
    out.println("events: " + events);
    out.println("events on unknown ids: " + unknownIds);
    out.println("live orders: " + liveOrders);
    out.println("open volume: " + openVolume);
    out.println("dhash and ConcurrentHashMap agree on every answer and every live order.");
    remarks.forEach(out::println);
  }

  private static void agree(String subject, Object ours, Object peer) {
    if (!ours.equals(peer)) {
      throw disagreement(subject, ours, peer);
    }
  }
}
