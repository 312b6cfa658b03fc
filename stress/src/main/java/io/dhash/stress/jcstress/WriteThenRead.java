package io.dhash.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.stress.subject.Specimen;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** A write is visible when it returns, so two writers cannot both miss the other (G1). */
@JCStressTest
@Outcome(
    id = {"1, 2", "2, 1"},
    expect = ACCEPTABLE_INTERESTING,
    desc = "One thread was done before the other wrote.")
@Outcome(id = "2, 2", expect = ACCEPTABLE_INTERESTING, desc = "Both wrote before either read.")
@State
public class WriteThenRead {
  private static final Specimen MAP = Maps.shared();

  private final long left = Maps.freshKey();
  private final long right = Maps.freshKey();

  public WriteThenRead() {
    MAP.put(left, 1);
    MAP.put(right, 1);
  }

  @Actor
  public void writeLeft(JJ_Result result) {
    MAP.put(left, 2);
    result.r1 = MAP.get(right);
  }

  @Actor
  public void writeRight(JJ_Result result) {
    MAP.put(right, 2);
    result.r2 = MAP.get(left);
  }

  @Arbiter
  public void tidy() {
    MAP.remove(left);
    MAP.remove(right);
  }
}
