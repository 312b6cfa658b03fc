package io.dhash.internal.rebuild;

/** Why a table is rebuilt. */
public enum Cause {
  GROW,
  SHRINK,
  FLOOD,
  /** The slots of removed keys have piled up. */
  PURGE,
  /** The user called {@code rebuild}. */
  REQUEST
}
