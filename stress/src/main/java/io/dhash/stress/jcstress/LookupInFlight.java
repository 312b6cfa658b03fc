package io.dhash.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.stress.subject.Specimen;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/** A lookup finds a node that passes through the hazard slot, and those behind it (G2). */
@JCStressTest
@Outcome(
    id = RebuildRace.OVERLAPPED,
    expect = ACCEPTABLE_INTERESTING,
    desc = "The rebuild ended among the operations.")
@Outcome(id = RebuildRace.APART, expect = ACCEPTABLE, desc = "The threads did not meet.")
@State
public class LookupInFlight {
  private static final int KEYS = 6;
  private static final Specimen MAP = Maps.open(Maps.tiny());

  static {
    for (long key = 0; key < KEYS; key++) {
      MAP.put(key, ~key);
    }
  }

  private final RebuildRace race = new RebuildRace(MAP);
  private final long key = Maps.freshKey() / 2 % KEYS;

  @Actor
  public void rebuild() {
    race.rebuild();
  }

  @Actor
  public void lookUp(L_Result result) {
    result.r1 = race.repeat(() -> MAP.get(key) == ~key);
  }
}
