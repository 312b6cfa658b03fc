package io.dhash.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.stress.subject.Specimen;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJJ_Result;

/** A value is removed once (G3). The result is what each removal got, and what is left. */
@JCStressTest
@Outcome(id = "1, 0, 0", expect = ACCEPTABLE_INTERESTING, desc = "The first won.")
@Outcome(id = "0, 1, 0", expect = ACCEPTABLE_INTERESTING, desc = "The second won.")
@State
public class RemoveTwice {
  private static final Specimen MAP = Maps.shared();

  private final long key = Maps.freshKey();

  public RemoveTwice() {
    MAP.put(key, 1);
  }

  @Actor
  public void first(JJJ_Result result) {
    result.r1 = Maps.orZero(MAP.remove(key));
  }

  @Actor
  public void second(JJJ_Result result) {
    result.r2 = Maps.orZero(MAP.remove(key));
  }

  @Arbiter
  public void left(JJJ_Result result) {
    result.r3 = Maps.takeAll(MAP, key);
  }
}
