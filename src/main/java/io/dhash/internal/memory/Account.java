package io.dhash.internal.memory;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What one region or view holds against the {@link ProcessLimits}, and which of them it last met.
 * The amounts are those of {@link ProcessLimits#claim}. Lock-free.
 */
final class Account {
  private final ProcessLimits limits;
  private final AtomicLong heldAddresses = new AtomicLong();
  private final AtomicLong heldData = new AtomicLong();
  private final AtomicLong heldMappings = new AtomicLong();
  private volatile @Nullable Limit refusal;

  /** The limits are sampled here, when a map opens, so that its growth need not wait for that. */
  Account(ProcessLimits limits) {
    this.limits = limits;
    limits.refresh();
  }

  /** If this returns true, make the system call and then {@link #settle}. */
  boolean tryClaim(long addresses, long data, long mappings) {
    Limit limit = limits.claim(addresses, data, mappings, /* canFallBack= */ false);
    if (limit != null) {
      refuse(limit);
    }
    return limit == null;
  }

  /** Ends a claim. If the system has not granted it, nothing stays counted. */
  void settle(long addresses, long data, long mappings, boolean granted) {
    limits.settle(addresses, data);
    if (granted) {
      hold(addresses, data, mappings);
      refusal = null;
    } else {
      limits.count(-addresses, -data, -mappings);
      refuse(Limit.UNKNOWN);
    }
  }

  /** Returns inaccessible address space, as {@link Linux#reserve} does, or 0. */
  long reserve(long bytes, long mappings, boolean canFallBack) {
    Limit limit = limits.claim(bytes, 0, mappings, canFallBack);
    if (limit == null) {
      long address = 0;
      try {
        address = Linux.reserve(bytes);
        return address;
      } finally {
        settle(bytes, 0, mappings, address != 0);
      }
    }
    if (canFallBack) {
      refusal = limit; // No map fails for this.
    } else {
      refuse(limit);
    }
    return 0;
  }

  /** Makes reserved addresses readable and writable, and returns whether it could. */
  boolean tryOpen(long address, long bytes, boolean isPrivate, long mappings) {
    long data = isPrivate ? bytes : 0;
    if (!tryClaim(0, data, mappings)) {
      return false;
    }
    boolean granted = false;
    try {
      granted = Linux.protect(address, bytes, Linux.PROT_READ_WRITE);
      return granted;
    } finally {
      settle(0, data, mappings, granted);
    }
  }

  void giveBack(long addresses, long data, long mappings) {
    hold(-addresses, -data, -mappings);
    limits.count(-addresses, -data, -mappings);
  }

  /** Gives back all that is held. */
  void close() {
    giveBack(heldAddresses.get(), heldData.get(), heldMappings.get());
  }

  /** Why the last request failed, or nothing if it was granted. */
  String describeRefusal() {
    Limit limit = refusal;
    return limit == null ? "" : limit.describe();
  }

  private void hold(long addresses, long data, long mappings) {
    heldAddresses.addAndGet(addresses);
    heldData.addAndGet(data);
    heldMappings.addAndGet(mappings);
  }

  private void refuse(Limit limit) {
    refusal = limit;
    limits.noteRefusal(limit);
  }
}
