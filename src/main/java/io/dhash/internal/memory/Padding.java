package io.dhash.internal.memory;

/**
 * Prevents false sharing: keeps the fields of a subclass off the cache line of the object before it
 * on the heap. A class that one thread writes all the time extends this. To guard against the
 * object after it too, it ends with padding of its own.
 */
@SuppressWarnings({"unused", "MultiVariableDeclaration"})
public abstract class Padding {
  /** Fills the gap after the object header, where the JVM would put a field of the subclass. */
  private int gap;

  private long p0, p1, p2, p3, p4, p5, p6, p7, p8, p9, p10, p11, p12, p13, p14;
}
