package io.dhash.internal.engine;

/** Why a table is rebuilt. */
public enum Cause {
  GROW,
  SHRINK,
  FLOOD,
  /** The user called {@code rebuild}. */
  REQUEST
}
