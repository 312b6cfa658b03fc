package io.dhash.bench.suite;

import io.dhash.bench.results.Spread;
import java.util.Comparator;
import java.util.Optional;

/** A row with its figures. */
record Outcome(Row row, Spread ours, Optional<Peer> peer) {
  /** The best of the row's peers. */
  record Peer(Figure figure, Spread spread) {}

  static Outcome of(Row row, Samples samples) {
    Comparator<Peer> ascending = Comparator.comparingDouble(peer -> peer.spread().median());
    Optional<Peer> best =
        row.peers().stream()
            .map(figure -> new Peer(figure, samples.spread(figure)))
            .max(row.ours().metric().isMoreBetter() ? ascending : ascending.reversed());
    return new Outcome(row, samples.spread(row.ours()), best);
  }

  /**
   * What the target bounds: the median of the ratios to the peer, or our figure if there is none.
   */
  double score() {
    return peer.map(best -> ours.over(best.spread())).orElse(ours).median();
  }

  /** 100 or more when the target is met, whichever way is better. */
  double percentOf(double target) {
    if (score() == target) {
      return 100;
    }
    return 100 * (row.ours().metric().isMoreBetter() ? score() / target : target / score());
  }
}
