package io.dhash.bench.run;

import io.dhash.LongMap;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import io.dhash.bench.trace.Events;
import io.dhash.bench.trace.TraceReader;
import java.nio.file.Path;

/** Replays a trace on both maps in step. */
final class FileReplay {
  private FileReplay() {}

  static Verdict replay(Path file) {
    return replay(file, LongContender.CHM.open(0));
  }

  static Verdict replay(Path file, Store peer) {
    try (TraceReader trace = TraceReader.open(file);
        DhashStore ours = DhashStore.throughHandles(LongMap.builder());
        OrderBook ourBook = new OrderBook(ours);
        OrderBook peerBook = new OrderBook(peer)) {
      for (Events batch = new Events(); trace.read(batch); ) {
        for (int i = 0; i < batch.count(); i++) {
          long answer = ourBook.apply(batch, i);
          long expected = peerBook.apply(batch, i);
          if (answer != expected) {
            throw Verdict.disagreement("line " + batch.line(i), answer, expected);
          }
        }
      }
      return Verdict.of(ours, ourBook.totals(), peer, peerBook.totals());
    }
  }
}
