package io.dhash.stress.seam;

/** Something that an {@link Actor} is about to do. The fields are those of {@link Probe#before}. */
public record Step(Probe.Access access, long address, long value) {
  /** The gap before a call, or an access to the Java heap. */
  static final Step NOT_NATIVE = new Step(null, 0, 0);
}
