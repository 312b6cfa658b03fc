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
 * Of two inserts of one key, one wins (G1, G3). The result is what each found, and what is left.
 */
@JCStressTest
@Outcome(id = "0, 1, 1", expect = ACCEPTABLE_INTERESTING, desc = "The first won.")
@Outcome(id = "2, 0, 2", expect = ACCEPTABLE_INTERESTING, desc = "The second won.")
@State
public class InsertTwice {
  private static final Specimen MAP = Maps.shared();

  private final long key = Maps.freshKey();

  @Actor
  public void first(JJJ_Result result) {
    result.r1 = Maps.orZero(MAP.putIfAbsent(key, 1));
  }

  @Actor
  public void second(JJJ_Result result) {
    result.r2 = Maps.orZero(MAP.putIfAbsent(key, 2));
  }

  @Arbiter
  public void left(JJJ_Result result) {
    result.r3 = Maps.takeAll(MAP, key);
  }
}
