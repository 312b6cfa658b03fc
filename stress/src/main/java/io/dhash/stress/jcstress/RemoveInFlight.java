package io.dhash.stress.jcstress;

import static io.dhash.stress.subject.Operations.MISSING;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.stress.subject.Specimen;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/** A node that is removed in the hazard slot stays removed, and its key can come back (G3). */
@JCStressTest
@Outcome(
    id = RebuildRace.OVERLAPPED,
    expect = ACCEPTABLE_INTERESTING,
    desc = "The rebuild ended among the operations.")
@Outcome(id = RebuildRace.APART, expect = ACCEPTABLE, desc = "The threads did not meet.")
@State
public class RemoveInFlight {
  private static final long KEY = 0;
  private static final Specimen MAP = Maps.open(Maps.tiny());

  static {
    MAP.put(KEY, 1);
  }

  private final RebuildRace race = new RebuildRace(MAP);

  @Actor
  public void rebuild() {
    race.rebuild();
  }

  @Actor
  public void removeAndRestore(L_Result result) {
    result.r1 =
        race.repeat(
            () ->
                MAP.remove(KEY) == 1
                    && MAP.put(KEY, 2) == MISSING
                    && MAP.replace(KEY, 1) == 2
                    && MAP.get(KEY) == 1);
  }
}
