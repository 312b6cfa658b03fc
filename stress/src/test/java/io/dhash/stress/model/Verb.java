package io.dhash.stress.model;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** What a thread of a {@link Scenario} can do. {@link Call} gives each its meaning. */
public enum Verb {
  GET,
  CONTAINS,
  GET_ALL,
  /** Iterates, and reports the value that it saw for the key. */
  WALK,
  PUT,
  PUT_IF_ABSENT,
  REPLACE,
  /** Expects the value that {@link #LOAD} stores, as does {@link #REMOVE_IF}. */
  REPLACE_IF,
  REMOVE,
  REMOVE_IF,
  ADD,
  COMPUTE_IF_ABSENT,
  /** A {@code compute} that adds the key if it is absent, and else removes it. */
  TOGGLE,
  MERGE,
  /** Puts the key as its own value. */
  LOAD,

  RESEED,
  GROW,
  SHRINK,
  /** The background work, with the rebuilds that the map starts by itself. */
  MAINTAIN,
  RECLAIM,
  /** Sends the thread's later calls through a handle. */
  HANDLE;

  /** The verbs that take a key. */
  public static final List<Verb> OPERATIONS =
      Arrays.stream(values()).filter(verb -> verb.compareTo(LOAD) < 0).toList();

  boolean takesKey() {
    return compareTo(LOAD) <= 0;
  }

  static Verb parse(String word) {
    return valueOf(word.toUpperCase(Locale.ROOT).replace('-', '_'));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
