package io.dhash.internal.memory;

/**
 * Unwinds an operation that needs memory and finds none, before it has changed anything. The public
 * layer catches it, reclaims what it can and tries again, so it carries no stack trace.
 */
public final class RegionFull extends RuntimeException {
  @SuppressWarnings("StaticAssignmentOfThrowable") // Immutable: no trace, cause or suppression.
  public static final RegionFull INSTANCE = new RegionFull();

  private static final long serialVersionUID = 1;

  private RegionFull() {
    super(null, null, false, false);
  }
}
