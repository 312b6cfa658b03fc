package io.dhash.stress.model;

import static io.dhash.stress.subject.Operations.MISSING;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongSupplier;

/** The calls of one run, with their results and their order. One thread at a time uses it. */
final class Transcript {
  private record Event(String thread, Call call, long result, int began, int ended) {
    @Override
    public String toString() {
      String shown = result == MISSING ? "missing" : Long.toString(result);
      return "  from %d to %d, %s: %s (value %d) -> %s"
          .formatted(began, ended, thread, call, call.value(), shown);
    }
  }

  private final List<Event> events = new ArrayList<>();
  private int clock;

  void record(Call call, LongSupplier action) {
    int began = clock++;
    long result = action.getAsLong();
    events.add(new Event(Thread.currentThread().getName(), call, result, began, clock++));
  }

  /** Fails unless each key's calls can be put in an order that respects time and the results. */
  void requireLinearizable() {
    for (List<Event> ofKey :
        events.stream().collect(groupingBy(event -> event.call.key())).values()) {
      if (!canOrder(ofKey, MISSING)) {
        throw new AssertionError(
            "no order of these calls explains their results:\n"
                + ofKey.stream()
                    .sorted(Comparator.comparingInt(Event::began))
                    .map(Event::toString)
                    .collect(joining("\n")));
      }
    }
  }

  /** The search of Wing and Gong. The events are in the order of their ends. */
  private static boolean canOrder(List<Event> left, long value) {
    for (Event next : left) {
      if (next.began < left.getFirst().ended && next.call.result(value) == next.result) {
        List<Event> rest = new ArrayList<>(left);
        rest.remove(next);
        if (canOrder(rest, next.call.after(value))) {
          return true;
        }
      }
    }
    return left.isEmpty();
  }
}
