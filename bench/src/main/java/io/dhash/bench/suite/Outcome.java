package io.dhash.bench.suite;

import java.util.Comparator;
import java.util.Optional;

/** A row with its medians. */
record Outcome(Row row, double ours, Optional<Peer> peer) {
  /** The best of the row's peers. */
  record Peer(Figure figure, double median) {}

  static Outcome of(Row row, Samples samples) {
    Comparator<Peer> ascending = Comparator.comparingDouble(Peer::median);
    Optional<Peer> best =
        row.peers().stream()
            .map(figure -> new Peer(figure, samples.median(figure)))
            .max(row.ours().metric().isMoreBetter() ? ascending : ascending.reversed());
    return new Outcome(row, samples.median(row.ours()), best);
  }

  /** What the target bounds: the ratio to the peer, or our figure if there is none. */
  double score() {
    return peer.map(best -> ours / best.median()).orElse(ours);
  }

  /** 100 or more when the target is met, whichever way is better. */
  double percentOf(double target) {
    if (score() == target) {
      return 100;
    }
    return 100 * (row.ours().metric().isMoreBetter() ? score() / target : target / score());
  }
}
