package io.dhash.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.RecordMap;
import io.dhash.stress.subject.RecordSpecimen;
import io.dhash.stress.subject.Triple;
import java.lang.foreign.MemorySegment;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/**
 * Each read of a record gives one whole state, and no older one than the read before (G1). The
 * writer alternates between two keys, so each backup is soon filled with the other key's record.
 * This race is for maps of records alone.
 */
@JCStressTest
@Outcome(
    id = "whole, among the writes",
    expect = ACCEPTABLE_INTERESTING,
    desc = "A read saw neither the first state nor the last.")
@Outcome(id = "whole", expect = ACCEPTABLE, desc = "The reads came first or last.")
@State
public class TornRecord {
  private static final RecordMap MAP = ((RecordSpecimen) Maps.shared()).map();
  private static final RecordMap.Field VALUE = MAP.field("value");

  /** The key goes through the values from 0 to this. Its neighbour's are negative. */
  private static final int LAST = 16;

  /** About as long as the other actor takes. */
  private static final int READS = 48;

  private final long key = Maps.freshKey();

  public TornRecord() {
    MAP.put(key, Triple.of(0).toSegment());
    MAP.put(key + 1, Triple.of(-1).toSegment());
  }

  @Actor
  public void write() {
    for (int value = 1; value <= LAST; value++) {
      MAP.replace(key, Triple.of(value).toSegment());
      MAP.replace(key + 1, Triple.of(-value).toSegment());
    }
  }

  @Actor
  public void read(L_Result result) {
    boolean among = false;
    long latest = 0;
    for (int i = 0; i < READS; i++) {
      Triple seen = readSomehow(i);
      if (!seen.isWhole() || seen.value() < latest) {
        result.r1 = seen.isWhole() ? "an older state, or another key's" : "torn";
        return;
      }
      latest = seen.value();
      among |= latest > 0 && latest < LAST;
    }
    result.r1 = among ? "whole, among the writes" : "whole";
  }

  @Arbiter
  public void tidy() {
    MAP.remove(key);
    MAP.remove(key + 1);
  }

  /** Reads optimistically, with a thread record, or one field. A miss gives a torn record. */
  private Triple readSomehow(int turn) {
    MemorySegment struct = Triple.blank(1);
    switch (turn % 3) {
      case 0 -> MAP.get(key, struct);
      case 1 -> MAP.getAll(new long[] {key}, struct, new boolean[1]);
      default -> Triple.of(MAP.getLong(key, VALUE, -1)).writeTo(struct);
    }
    return Triple.in(struct);
  }
}
