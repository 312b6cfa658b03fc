package io.dhash.internal.table;

import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The <em>strays</em> of a table: keys for which a user's hash threw while they were being moved
 * into it. A rebuild cannot be undone and must not get stuck at one key, so the default hash places
 * such a key instead.
 *
 * <p>A key's bucket must not change once the key may be in the table. But while a mover is finding
 * out that the hash throws, other threads can remove the key from the old table and insert it into
 * the new one, where the user's hash may place it. So the mover only <em>proposes</em> the key as a
 * stray. The first thread to read the proposal decides it for all threads: it is accepted if the
 * entry that was being moved still exists at that moment. A writer that inserts the key has seen
 * that entry removed, so it also sees every proposal that was accepted. Lock-free.
 */
public final class StrayKeys {
  private final Map<Long, Proposal> proposals = new ConcurrentSkipListMap<>();
  private volatile boolean hasProposals;

  /**
   * Proposes a key, and returns whether it is a stray from now on.
   *
   * @param isStillMoving tests whether the entry still exists. It is called only by operations that
   *     overlap this call, so it may read the entry's native memory.
   */
  public boolean adopt(long key, BooleanSupplier isStillMoving) {
    hasProposals = true;
    proposals.putIfAbsent(key, new Proposal(isStillMoving));
    return contains(key);
  }

  /** Whether the key is a stray. This decides a proposal for it that is still open. */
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

    /** Whether the proposal is accepted. The first CAS decides that for all threads. */
    boolean stands() {
      if (decision.get() == null) {
        decision.compareAndSet(null, isStillMoving.getAsBoolean());
      }
      return Boolean.TRUE.equals(decision.get());
    }
  }
}
