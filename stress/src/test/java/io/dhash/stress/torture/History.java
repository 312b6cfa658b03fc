package io.dhash.stress.torture;

import static io.dhash.stress.subject.Operations.MISSING;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Checks the operations on one key that begins and ends absent, and never holds a value twice. That
 * makes a search for a linearization needless: each value has one operation that stores it and one
 * that takes it, and they bound when it may be seen and when it must be.
 */
final class History {
  /** An operation that ran between two ticks of one clock, found a value and left one. */
  record Event(long key, long start, long end, long found, long left) {}

  private final Map<Long, Event> stores = new HashMap<>();
  private final Map<Long, Event> takes = new HashMap<>();

  /** The takes of the values that were surely present for a while, by when that began. */
  private final NavigableMap<Long, Event> tenures = new TreeMap<>();

  private History() {}

  static void check(List<Event> events) {
    History history = new History();
    events.forEach(history::index);
    history.stores.values().forEach(history::addTenure);
    events.forEach(history::checkFound);
  }

  private void index(Event event) {
    if (event.left != event.found) {
      Event earlier = event.found == MISSING ? null : takes.put(event.found, event);
      require(earlier == null, "a value is taken twice", earlier, event);
      earlier = event.left == MISSING ? null : stores.put(event.left, event);
      require(earlier == null, "a value is stored twice", earlier, event);
    }
  }

  private void addTenure(Event store) {
    Event take = takes.get(store.left);
    require(take != null, "a value is lost", store, null);
    if (store.end < take.start) {
      tenures.put(store.end, take);
    }
  }

  private void checkFound(Event event) {
    if (event.found != MISSING) {
      Event store = stores.get(event.found);
      require(store != null && store.start < event.end, "a value is not yet stored", event, store);
      Event take = takes.get(event.found);
      require(event.start < take.end, "a value is seen after it was taken", event, take);
    }
    Map.Entry<Long, Event> tenure = tenures.floorEntry(event.start);
    if (tenure != null && event.end < tenure.getValue().start) {
      Event take = tenure.getValue();
      require(event.found == take.found, "a value that was present is missed", event, take);
    }
  }

  private static void require(boolean holds, String fault, Event one, Event other) {
    if (!holds) {
      throw new AssertionError(fault + ": " + one + (other == null ? "" : " and " + other));
    }
  }
}
