package io.dhash.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Specimen;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/**
 * Lookups race the removal of their key and the reuse of its cell for other keys (G1, G7). A plain
 * lookup of a long holds nothing up, so only its validation keeps it from another key's value.
 */
@JCStressTest
@Outcome(
    id = "found and then missed",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The removal came among the lookups.")
@Outcome(id = "missed", expect = ACCEPTABLE, desc = "The removal came first.")
@Outcome(id = "found", expect = ACCEPTABLE, desc = "The removal came last.")
@State
public class LookupAgainstReuse {
  private static final Specimen MAP = Maps.shared();

  /** Each removal begins an epoch, so this is more than a cell needs to come round. */
  private static final int REUSES = 6;

  /** About as long as the other actor takes. */
  private static final int LOOKUPS = 64;

  private final long key = Maps.freshKey();

  public LookupAgainstReuse() {
    MAP.put(key, key);
  }

  @Actor
  public void removeAndReuse() {
    MAP.remove(key);
    for (int i = 0; i < REUSES; i++) {
      MAP.put(key + 1, -1);
      MAP.remove(key + 1);
    }
  }

  @Actor
  public void lookUp(L_Result result) {
    boolean found = false;
    boolean missed = false;
    for (int i = 0; i < LOOKUPS; i++) {
      long value = MAP.get(key);
      if (value != Operations.MISSING && (value != key || missed)) {
        result.r1 = "wrong";
        return;
      }
      found |= value == key;
      missed |= value != key;
    }
    result.r1 = !missed ? "found" : found ? "found and then missed" : "missed";
  }
}
