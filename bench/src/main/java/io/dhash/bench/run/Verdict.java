package io.dhash.bench.run;

import io.dhash.LongMap;
import io.dhash.bench.store.Client;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.Store;
import java.io.PrintStream;

/** The end of a replay on which both maps agree. */
record Verdict(long events, long unknownIds, long liveOrders, long openVolume) {
  /** Compares the answers that the maps gave, and then every entry. */
  static Verdict of(
      DhashStore ours, OrderBook.Totals ourTotals, Store peer, OrderBook.Totals peerTotals) {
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
    return new Verdict(ourTotals.events(), ourTotals.unknownIds(), live, volume);
  }

  static RunFailure disagreement(String subject, Object ours, Object peer) {
    return new RunFailure(
        "the maps disagree on " + subject + ": dhash has " + ours + ", ConcurrentHashMap " + peer);
  }

  void print(PrintStream out) {
    out.println("events: " + events);
    out.println("events on unknown ids: " + unknownIds);
    out.println("live orders: " + liveOrders);
    out.println("open volume: " + openVolume);
    out.println("dhash and ConcurrentHashMap agree on every answer and every live order.");
  }

  private static void agree(String subject, Object ours, Object peer) {
    if (!ours.equals(peer)) {
      throw disagreement(subject, ours, peer);
    }
  }
}
