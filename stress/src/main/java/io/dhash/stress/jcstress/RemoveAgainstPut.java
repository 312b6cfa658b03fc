package io.dhash.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.stress.subject.Specimen;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJJ_Result;

/** A put is not lost in a dying node (G1, G3). The result is what each got, and what is left. */
@JCStressTest
@Outcome(id = "1, 0, 2", expect = ACCEPTABLE_INTERESTING, desc = "The removal came first.")
@Outcome(id = "2, 1, 0", expect = ACCEPTABLE_INTERESTING, desc = "The put came first.")
@State
public class RemoveAgainstPut {
  private static final Specimen MAP = Maps.shared();

  private final long key = Maps.freshKey();

  public RemoveAgainstPut() {
    MAP.put(key, 1);
  }

  @Actor
  public void remove(JJJ_Result result) {
    result.r1 = Maps.orZero(MAP.remove(key));
  }

  @Actor
  public void put(JJJ_Result result) {
    result.r2 = Maps.orZero(MAP.put(key, 2));
  }

  @Arbiter
  public void left(JJJ_Result result) {
    result.r3 = Maps.takeAll(MAP, key);
  }
}
