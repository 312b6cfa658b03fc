package io.dhash.internal.bytes;

import java.util.function.BooleanSupplier;

/** Unwinds a write that has found no memory and changed nothing. The caller may make room. */
public final class Shortage extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient BooleanSupplier remedy;

  Shortage(BooleanSupplier remedy) {
    super(null, null, false, false);
    this.remedy = remedy;
  }

  /** Reclaims, and returns whether the write is worth another try. The caller holds no slot. */
  boolean tryRemedy() {
    return remedy.getAsBoolean();
  }
}
