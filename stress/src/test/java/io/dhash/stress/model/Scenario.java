package io.dhash.stress.model;

import io.dhash.stress.seam.Layout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * A layout, the calls that prepare a map, and the calls of each thread, written as in {@code
 * colliding; load 1, load 3; reseed | handle, get 3, put 2}. With {@code +heap} after the layout,
 * threads also switch at volatile and atomic accesses to the Java heap. With {@code +pinned}, no
 * lookup is optimistic.
 */
public record Scenario(
    String text,
    Layout layout,
    boolean heapSteps,
    boolean pinsLookups,
    List<Call> prelude,
    List<List<Call>> threads) {
  public static final String HEAP = "+heap";

  public static final String PINNED = "+pinned";

  /** Values are multiples of this, which keeps them apart from the keys. */
  private static final long VALUE_STEP = 1000;

  public static Scenario parse(String text) {
    String[] parts = text.split(";", -1);
    if (parts.length != 3) {
      throw new IllegalArgumentException("expected 'layout; prelude; threads', but got " + text);
    }
    AtomicLong values = new AtomicLong();
    return new Scenario(
        text,
        Layout.valueOf(
            parts[0].replace(HEAP, "").replace(PINNED, "").strip().toUpperCase(Locale.ROOT)),
        parts[0].contains(HEAP),
        parts[0].contains(PINNED),
        calls(parts[1], values),
        Arrays.stream(parts[2].split("\\|")).map(thread -> calls(thread, values)).toList());
  }

  /** Whether the map may start rebuilds by itself. */
  boolean isAutomatic() {
    return allCalls().anyMatch(call -> call.verb() == Verb.MAINTAIN);
  }

  /** A lookup of each key, to run at the end. */
  List<Call> finalLookups() {
    return allCalls()
        .filter(call -> call.verb().takesKey())
        .map(call -> new Call(Verb.GET, call.key(), 0))
        .distinct()
        .toList();
  }

  private Stream<Call> allCalls() {
    return Stream.concat(prelude.stream(), threads.stream().flatMap(List::stream));
  }

  private static List<Call> calls(String text, AtomicLong values) {
    List<Call> calls = new ArrayList<>();
    for (String call : text.isBlank() ? new String[0] : text.split(",", -1)) {
      String[] words = call.strip().split(" +", -1);
      Verb verb = Verb.parse(words[0]);
      if (words.length != (verb.takesKey() ? 2 : 1)) {
        throw new IllegalArgumentException("wrong number of arguments in '" + call + "'");
      }
      long key = verb.takesKey() ? Long.parseLong(words[1]) : 0;
      long serial = values.incrementAndGet();
      // Squares, so that the sum of two values is seldom a third.
      calls.add(new Call(verb, key, verb == Verb.LOAD ? key : serial * serial * VALUE_STEP));
    }
    return List.copyOf(calls);
  }

  @Override
  public String toString() {
    return text;
  }
}
