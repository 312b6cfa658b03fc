package io.dhash.internal.memory;

/**
 * Unwinds an operation that needs memory and finds none, before it has changed anything. A layer
 * above the engine catches it, reclaims what it can and tries again. No user sees it, so it has no
 * stack trace.
 */
public final class RegionFull extends RuntimeException {
  @SuppressWarnings("StaticAssignmentOfThrowable") // Immutable: no trace, cause or suppression.
  public static final RegionFull INSTANCE = new RegionFull();

  private static final long serialVersionUID = 1;

  private RegionFull() {
    super(null, null, false, false);
  }
}
