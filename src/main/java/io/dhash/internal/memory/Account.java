package io.dhash.internal.memory;

import org.jspecify.annotations.Nullable;

/**
 * Counts what one region or file view holds against the {@link ProcessLimits}, so that all of it
 * can be given back at the close. It also remembers which limit refused its last request, for the
 * error message. Lock-free.
 */
final class Account {
  private final ProcessLimits limits;
  private final CostCounter held = new CostCounter();
  private volatile @Nullable Limit refusal;

  /** The limits are sampled here, when a map opens, so that its growth need not wait for that. */
  Account(ProcessLimits limits) {
    this.limits = limits;
    limits.refresh();
  }

  ProcessLimits limits() {
    return limits;
  }

  /** Asks whether the process can afford this. If so, allocate and then call {@link #settle}. */
  boolean tryClaim(Cost cost) {
    Limit limit = limits.claim(cost, /* canFallBack= */ false);
    if (limit != null) {
      refuse(limit);
    }
    return limit == null;
  }

  /** Ends a claim. Its cost stays counted only if the system has granted the allocation. */
  void settle(Cost cost, boolean granted) {
    limits.settle(cost);
    if (granted) {
      held.add(cost);
      refusal = null;
    } else {
      limits.giveBack(cost);
      refuse(Limit.UNKNOWN);
    }
  }

  /**
   * Returns inaccessible address space, as {@link Linux#reserve} does, or 0.
   *
   * @param canFallBack see {@link ProcessLimits#claim}
   */
  long reserve(long bytes, long mappings, boolean canFallBack) {
    Cost cost = Cost.ofReservation(bytes, mappings);
    Limit limit = limits.claim(cost, canFallBack);
    if (limit == null) {
      long address = 0;
      try {
        address = Linux.reserve(bytes);
        return address;
      } finally {
        settle(cost, address != 0);
      }
    }
    if (canFallBack) {
      // The map opens anyway, so this must not show up as the reason why another one failed.
      refusal = limit;
    } else {
      refuse(limit);
    }
    return 0;
  }

  /** Makes reserved addresses readable and writable, and returns whether it could. */
  boolean tryOpen(long address, long bytes, boolean isPrivate, long mappings) {
    Cost cost = new Cost(0, isPrivate ? bytes : 0, mappings);
    if (!tryClaim(cost)) {
      return false;
    }
    boolean granted = false;
    try {
      granted = Linux.protect(address, bytes, Linux.PROT_READ_WRITE);
      return granted;
    } finally {
      settle(cost, granted);
    }
  }

  /** Stops counting an allocation that has been freed. */
  void giveBack(Cost cost) {
    held.subtract(cost);
    limits.giveBack(cost);
  }

  /** Leaves it to the caller to give an allocation back to the limits, even after the close. */
  void handOver(Cost cost) {
    held.subtract(cost);
  }

  /** Gives back all that is held. */
  void close() {
    giveBack(held.sum());
  }

  /** Why the last request failed, or nothing if it was granted. */
  String describeRefusal() {
    Limit limit = refusal;
    return limit == null ? "" : limit.describe();
  }

  private void refuse(Limit limit) {
    refusal = limit;
    limits.noteRefusal(limit);
  }
}
