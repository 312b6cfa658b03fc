package io.dhash.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.stress.subject.Specimen;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJJ_Result;

/**
 * A key that is linked behind a node does not leave with it (G2). The result is what the removal
 * got, what the inserter then saw of the removed key, and what is left of the inserted one.
 */
@JCStressTest
@Outcome(id = "1, 1, 2", expect = ACCEPTABLE_INTERESTING, desc = "The insert came first.")
@Outcome(
    id = "1, 0, 2",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The removal came first, or in the middle.")
@State
public class InsertBehindRemoval {
  private static final Specimen MAP = Maps.sharedInPairs();

  private final long key = Maps.freshKey();

  public InsertBehindRemoval() {
    MAP.put(key, 1);
  }

  @Actor
  public void remove(JJJ_Result result) {
    result.r1 = Maps.orZero(MAP.remove(key));
  }

  @Actor
  public void insert(JJJ_Result result) {
    MAP.put(key + 1, 2);
    result.r2 = Maps.orZero(MAP.get(key));
  }

  @Arbiter
  public void left(JJJ_Result result) {
    result.r3 = Maps.takeAll(MAP, key + 1);
  }
}
