package io.dhash.stress.jcstress;

import static io.dhash.stress.subject.Operations.MISSING;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.stress.subject.Specimen;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/** Whoever finds a key sees its value, and all that its writer did before (G1). */
@JCStressTest
@Outcome(id = "absent", expect = ACCEPTABLE_INTERESTING, desc = "The lookup came first.")
@Outcome(id = "whole", expect = ACCEPTABLE_INTERESTING, desc = "The insert came first.")
@State
public class Publication {
  private static final Specimen MAP = Maps.shared();

  private final long key = Maps.freshKey();
  private int payload;

  @Actor
  public void insert() {
    payload = 1;
    MAP.put(key, -key);
  }

  @Actor
  public void lookUp(L_Result result) {
    long value = MAP.get(key);
    if (value == MISSING) {
      result.r1 = "absent";
    } else if (value != -key) {
      result.r1 = "the value of the cell's last user";
    } else {
      result.r1 = payload == 1 ? "whole" : "without the payload";
    }
  }

  @Arbiter
  public void tidy() {
    MAP.remove(key);
  }
}
