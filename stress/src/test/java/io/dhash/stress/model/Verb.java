package io.dhash.stress.model;

import io.dhash.stress.subject.Subject;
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
  /** A put that returns nothing. */
  SET,
  /** A removal that returns whether the key was present. */
  DELETE,
  /** Writes a field of a record that is no part of its value. */
  TOUCH,

  RESEED,
  GROW,
  SHRINK,
  /** The background work, with the rebuilds that the map starts by itself. */
  MAINTAIN,
  RECLAIM,
  /** Sends the thread's later calls through a handle. */
  HANDLE;

  /** The verbs that every map has code of its own for. */
  private static final List<Verb> OPERATIONS =
      Arrays.stream(values()).filter(verb -> verb.compareTo(LOAD) < 0).toList();

  /** Those, and the ones that reach further code in a map of records. */
  public static List<Verb> operationsOf(Subject subject) {
    return subject == Subject.RECORD_DHASH
        ? Arrays.stream(values()).filter(verb -> verb.takesKey() && verb != LOAD).toList()
        : OPERATIONS;
  }

  boolean takesKey() {
    return compareTo(TOUCH) <= 0;
  }

  static Verb parse(String word) {
    return valueOf(word.toUpperCase(Locale.ROOT).replace('-', '_'));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
