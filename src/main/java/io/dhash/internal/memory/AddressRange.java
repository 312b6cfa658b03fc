package io.dhash.internal.memory;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One reserved mapping, which can outlive the region that uses it and serve a later one.
 *
 * <p>A range is unmapped when the last of its <em>holders</em> lets go. The region that uses it is
 * one, until it calls {@link #release} or {@link #recycle}. Each reachable token from {@link
 * #keepMapped} is another. A recycled range is <em>idle</em>: it has no pages, nothing in it can be
 * written, and it waits in the {@link RangePool}. Lock-free.
 */
final class AddressRange {
  private final long address;
  private final long bytes;
  private final Cost cost;
  private final ProcessLimits limits;

  /** Once this is 0, it never rises again. */
  private final AtomicInteger holders = new AtomicInteger(1);

  /** The address of a count of the mapping's users, or 0 while Java is the only one. */
  private volatile long users;

  /** False once a {@link #wipe} has failed, since the next region would not find zeros. */
  private volatile boolean isReusable = true;

  private AddressRange(long address, Cost cost, ProcessLimits limits) {
    this.address = address;
    this.bytes = cost.addresses();
    this.cost = cost;
    this.limits = limits;
  }

  /**
   * Returns a new range that is inaccessible, or null. The account then tells why.
   *
   * @param canFallBack see {@link ProcessLimits#claim}
   */
  static @Nullable AddressRange reserve(
      Account account, long bytes, long mappings, boolean canFallBack) {
    long address = account.reserve(bytes, mappings, canFallBack);
    if (address == 0) {
      return null;
    }
    Cost cost = Cost.ofReservation(bytes, mappings);
    account.handOver(cost);
    return new AddressRange(address, cost, account.limits());
  }

  /** Returns an idle range of exactly this size, or null. */
  static @Nullable AddressRange reuse(Account account, long bytes, boolean canFallBack) {
    // The address space is counted already. But to open the start of a readable part splits it.
    Cost split = Cost.ofReservation(0, 1);
    if (account.limits().claim(split, canFallBack) != null) {
      return null;
    }
    account.settle(split, /* granted= */ true);
    AddressRange range;
    do {
      range = account.limits().idleRanges().poll(bytes);
    } while (range != null && !range.tryHold());
    if (range == null) {
      account.giveBack(split);
    }
    return range;
  }

  long address() {
    return address;
  }

  long bytes() {
    return bytes;
  }

  /** Returns a token. While that is reachable, the range stays mapped. Only a holder may call. */
  Object keepMapped() {
    Object token = NativeAccess.whenUnreachable(this::release);
    holders.incrementAndGet();
    return token;
  }

  /** Fails if the last holder has let go, and so is about to unmap the range. */
  private boolean tryHold() {
    return holders.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  /**
   * Shares the range with native readers, who count themselves in the word at this address. Java
   * counts as one user, and whoever lowers the count to 0 unmaps the range.
   */
  void countUsersAt(long word) {
    users = word;
  }

  /**
   * Ends the sharing if no native reader is attached, and returns whether Java is now the only
   * user. If so, no reader can attach any more, and none will unmap the range.
   */
  boolean tryEndSharing() {
    long count = users;
    if (count != 0 && !Memory.casVolatile(count, 0, 1, 0)) {
      return false;
    }
    users = 0;
    return true;
  }

  /**
   * Gives up the pages of a part that has been opened, and leaves it as read-only zeros, which
   * Linux neither commits nor counts as data. A thread that reads it meanwhile does not fault.
   */
  void wipe(long from, long to) {
    long length = to - from;
    boolean isWiped =
        length == 0
            || Linux.replaceWithZeros(from, length)
            || (Linux.discard(from, length) && Linux.protect(from, length, Linux.PROT_READ));
    if (!isWiped) {
      isReusable = false;
    }
  }

  /** Like {@link #release}, but first offers the range for reuse. All that was open is wiped. */
  void recycle() {
    try {
      if (isReusable) {
        // With the same advice throughout, Linux merges what the last region has split.
        resetAdvice();
        limits.idleRanges().add(this);
      }
    } finally {
      release();
    }
  }

  /** Sets the advice that a region starts with: no huge pages, and zeros after a {@code fork}. */
  void resetAdvice() {
    Linux.advise(address, bytes, Linux.MADV_NOHUGEPAGE);
    MappedRegion.hideFromChildren(address, bytes);
  }

  /** Lets go of the range. The last holder unmaps it, or leaves that to the last native reader. */
  void release() {
    if (holders.decrementAndGet() > 0) {
      return;
    }
    long count = users;
    if (count == 0 || Memory.addVolatile(count, 0, -1) == 1) {
      Linux.unmapOrDiscard(address, bytes);
    }
    limits.giveBack(cost);
    limits.idleRanges().remove(this);
  }
}
