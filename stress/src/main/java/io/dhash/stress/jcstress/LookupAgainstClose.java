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
 * Lookups race a close, and a new map that takes the addresses and gives the key another value
 * (G9). A close waits for no optimistic lookup, which may therefore read zeros or the new map's
 * nodes.
 */
@JCStressTest
@Outcome(
    id = "call, answered and then refused",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The close came among the lookups.")
@Outcome(
    id = "handle, answered and then refused",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The close came among the lookups.")
@Outcome(id = "(call|handle), refused", expect = ACCEPTABLE, desc = "The close came first.")
@Outcome(id = "(call|handle), answered", expect = ACCEPTABLE, desc = "The close came last.")
@State
public class LookupAgainstClose {
  /** It bounds a sample in which the other actor is off its core. */
  private static final int MAX_LOOKUPS = 10_000;

  private final Specimen map = Maps.open(Maps.tiny().seed(1));
  private final long key = Maps.freshKey();
  private final Specimen.Handle handle = map.handle();

  public LookupAgainstClose() {
    map.put(key, key);
  }

  @Actor
  public void closeAndReplace() {
    map.close();
    try (Specimen next = Maps.open(Maps.tiny().seed(1))) {
      next.put(key, -key);
    }
  }

  @Actor
  public void lookUp(LL_Result result) {
    boolean plain = key % 4 == 0;
    result.r1 = plain ? "call" : "handle";
    result.r2 = lookUpUntilRefused(plain ? map : handle);
  }

  private String lookUpUntilRefused(Operations target) {
    int answers = 0;
    try {
      for (; answers < MAX_LOOKUPS; answers++) {
        if (target.get(key) != key) {
          return "wrong";
        }
      }
      return "answered";
    } catch (IllegalStateException closed) {
      return answers > 0 ? "answered and then refused" : "refused";
    }
  }
}
