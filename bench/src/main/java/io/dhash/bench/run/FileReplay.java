package io.dhash.bench.run;

import io.dhash.LongMap;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import io.dhash.bench.trace.Events;
import io.dhash.bench.trace.TraceReader;
import io.dhash.bench.trace.WholeOrder;
import java.nio.file.Path;
import java.util.Objects;

/** Replays a trace on all maps in step: two of volumes, and two of whole orders. */
final class FileReplay {
  private FileReplay() {}

  static Verdict replay(Path file) {
    try (RecordBook records = new RecordBook()) {
      return replay(file, LongContender.CHM.open(0), records);
    }
  }

  static Verdict replay(Path file, Store peer, RecordBook records) {
    ObjectBook objects = new ObjectBook();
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
          records.apply(batch, i);
          WholeOrder order = records.view.get(batch.id(i));
          WholeOrder reference = objects.apply(batch, i);
          if (!Objects.equals(order, reference)) {
            throw Verdict.disagreement("line " + batch.line(i), order, reference);
          }
        }
      }
      Verdict verdict = Verdict.of(ours, ourBook.totals(), peer, peerBook.totals());
      verdict.checkRecords(records, peerBook.totals(), (id, _) -> objects.orders.get(id));
      return verdict.withRecords(trace.fields(), trace.warning());
    }
  }
}
