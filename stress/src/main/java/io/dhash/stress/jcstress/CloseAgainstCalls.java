package io.dhash.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Specimen;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LL_Result;

/**
 * A call that races a close is answered rightly or refused (G9). One that touched the unmapped
 * region would crash the JVM, which fails the test. Each sample needs a map of its own.
 */
@JCStressTest
@Outcome(
    id = "call, answered and then refused",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The close came among the calls.")
@Outcome(
    id = "handle, answered and then refused",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The close came among the calls.")
@Outcome(id = "(call|handle), refused", expect = ACCEPTABLE, desc = "The close came first.")
@Outcome(id = "(call|handle), answered", expect = ACCEPTABLE, desc = "The close came last.")
@State
public class CloseAgainstCalls {
  private static final int MAX_CALLS = 1000;

  private final Specimen map = Maps.open(Maps.tiny());
  private final long key = Maps.freshKey();
  private final Specimen.Handle handle = map.handle();

  public CloseAgainstCalls() {
    map.put(key, 0);
  }

  @Actor
  public void close() {
    map.close();
  }

  @Actor
  public void call(LL_Result result) {
    boolean plain = key % 4 == 0;
    result.r1 = plain ? "call" : "handle";
    try (handle) {
      result.r2 = callUntilRefused(plain ? map : handle);
    }
  }

  private String callUntilRefused(Operations target) {
    boolean answered = false;
    try {
      for (long count = 0; count < MAX_CALLS; count++) {
        if (target.get(key) != count) {
          return "wrong";
        }
        answered = true;
        target.put(key, count + 1);
      }
      return "answered";
    } catch (IllegalStateException closed) {
      return answered ? "answered and then refused" : "refused";
    }
  }
}
