package io.dhash.internal.rebuild;

/** Why a table is rebuilt. */
public enum Cause {
  /** The table has too many entries for its size. */
  GROW,
  /** The table has too few entries for its size. */
  SHRINK,
  /** More keys collide than chance explains. */
  FLOOD,
  /** The slots of removed keys have piled up. */
  PURGE,
  /** The user called {@code rebuild}. */
  REQUEST
}
