package io.dhash.stress.jcstress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Registration;
import io.dhash.internal.reclaim.ThreadRecord;
import org.jspecify.annotations.Nullable;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LL_Result;

/**
 * A handle begins a call while another thread withdraws it (G7). The call sets its mark without a
 * fence, and yet a call that has entered must keep its thread record. Like {@link GoingOnline},
 * this races the reclaimer that all engines share.
 */
@JCStressTest
@Outcome(id = "entered, kept", expect = ACCEPTABLE_INTERESTING, desc = "The call came first.")
@Outcome(
    id = "turned away, freed",
    expect = ACCEPTABLE_INTERESTING,
    desc = "The withdrawal came first.")
@State
public class WakingAgainstWithdrawal {
  /** The owner makes calls until it is turned away, and stays in this one at the latest. */
  private static final int MAX_CALLS = 256;

  /** It bounds the wait for an owner that is off its core. */
  private static final int MAX_SPINS = 1000;

  private final Reclaimer reclaimer = new Reclaimer(BareRecord::new, () -> {});
  private final Registration registration = new Registration(reclaimer);
  private final long calls = Maps.freshKey() / 2 % MAX_CALLS;
  private volatile @Nullable ThreadRecord record;

  public WakingAgainstWithdrawal() {
    // Then tryBorrow withdraws a handle without a recall before, which would turn its call away.
    reclaimer.reportShortage();
  }

  /** It never leaves its last call, as if it were still using the record. */
  @Actor
  public void wake(LL_Result result) {
    ThreadRecord kept = registration.enter();
    registration.exit(kept);
    record = kept;
    boolean entered = registration.tryEnter();
    for (int i = 0; i < calls && entered; i++) {
      registration.leave();
      entered = registration.tryEnter();
    }
    result.r1 = entered ? "entered" : "turned away";
  }

  @Actor
  public void withdraw() {
    for (int i = 0; i < MAX_SPINS && record == null; i++) {
      Thread.onSpinWait();
    }
    ThreadRecord wanted = record;
    if (wanted != null && reclaimer.tryBorrow(wanted)) {
      reclaimer.unpin(wanted);
    }
  }

  /** A record that is still held has announced the first epoch, and so now lags. */
  @Arbiter
  public void inspect(LL_Result result) {
    reclaimer.tryAdvance();
    result.r2 = reclaimer.laggards().isEmpty() ? "freed" : "kept";
  }

  private static final class BareRecord extends ThreadRecord {}
}
