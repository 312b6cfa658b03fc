package io.dhash.internal.table;

import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The keys for which a user's hash threw as they were being moved into a table. A rebuild cannot be
 * undone, and must not stop for good at one key, so the default hash places such a key instead.
 *
 * <p>A key's bucket must not change once the key may be in the table. But while a mover learns that
 * the hash throws, others can remove the key from the old table and add it to the new one. So the
 * mover only proposes the key. The first thread to read the proposal decides it, for all: it stands
 * if the entry that was being moved still exists then. A writer that adds the key has seen that
 * entry removed, so it also sees every proposal that stands. Lock-free.
 */
public final class StrayKeys {
  private final Map<Long, Proposal> proposals = new ConcurrentSkipListMap<>();
  private volatile boolean hasProposals;

  /**
   * Proposes a key, and returns whether it is a stray from now on.
   *
   * @param isStillMoving whether the entry still exists. It runs only in calls that overlap this.
   */
  public boolean adopt(long key, BooleanSupplier isStillMoving) {
    hasProposals = true;
    proposals.putIfAbsent(key, new Proposal(isStillMoving));
    return contains(key);
  }

  public boolean contains(long key) {
    Proposal proposal = hasProposals ? proposals.get(key) : null;
    return proposal != null && proposal.stands();
  }

  /** Whether every key of the table is certain to be where the table's own hash puts it. */
  public boolean isEmpty() {
    return !hasProposals;
  }

  private static final class Proposal {
    private final BooleanSupplier isStillMoving;
    private final AtomicReference<@Nullable Boolean> decision = new AtomicReference<>();

    Proposal(BooleanSupplier isStillMoving) {
      this.isStillMoving = isStillMoving;
    }

    boolean stands() {
      if (decision.get() == null) {
        decision.compareAndSet(null, isStillMoving.getAsBoolean());
      }
      return Boolean.TRUE.equals(decision.get());
    }
  }
}
