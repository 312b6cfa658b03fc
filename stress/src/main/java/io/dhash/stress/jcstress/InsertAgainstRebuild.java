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

/**
 * An insert that meets the start of a rebuild lands in one table, once (G1, G3). The map is
 * otherwise empty, so the mover passes the bucket right after it sets the guard that the DCSS
 * reads.
 */
@JCStressTest
@Outcome(
    id = RebuildRace.OVERLAPPED,
    expect = ACCEPTABLE_INTERESTING,
    desc = "The rebuild ended among the operations.")
@Outcome(id = RebuildRace.APART, expect = ACCEPTABLE, desc = "The threads did not meet.")
@State
public class InsertAgainstRebuild {
  private static final Specimen MAP = Maps.open(Maps.tiny());

  private final RebuildRace race = new RebuildRace(MAP);
  private final long key = Maps.freshKey();

  @Actor
  public void rebuild() {
    race.rebuild();
  }

  @Actor
  public void insertAndRemove(L_Result result) {
    result.r1 =
        race.repeat(
            () ->
                MAP.putIfAbsent(key, 1) == MISSING
                    && MAP.putIfAbsent(key, 2) == 1
                    && MAP.remove(key) == 1);
  }
}
