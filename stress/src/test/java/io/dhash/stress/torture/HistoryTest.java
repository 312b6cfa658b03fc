package io.dhash.stress.torture;

import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.stress.torture.History.Event;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Shows that the check of shared keys notices each way of breaking G1 or G3. */
class HistoryTest {
  private static final Event STORE = event(10, 20, MISSING, 7);
  private static final Event TAKE = event(50, 60, 7, MISSING);

  @Test
  void acceptsEitherAnswerFromAReadThatOverlapsAWrite() {
    List<Event> events =
        List.of(STORE, TAKE, read(5, 15, 7), read(16, 25, 7), read(45, 55, MISSING));
    assertThatCode(() -> History.check(events)).doesNotThrowAnyException();
  }

  @Test
  void rejectsWhatNoOrderExplains() {
    assertRejects("taken twice", event(51, 61, 7, MISSING));
    assertRejects("stored twice", event(11, 21, MISSING, 7));
    assertRejects("is lost", event(70, 80, MISSING, 8));
    assertRejects("not yet stored", read(1, 2, 7));
    assertRejects("not yet stored", read(70, 80, 8));
    assertRejects("after it was taken", read(70, 80, 7));
    assertRejects("is missed", read(30, 40, MISSING));
  }

  private static void assertRejects(String fault, Event third) {
    assertThatThrownBy(() -> History.check(List.of(STORE, TAKE, third)))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining(fault);
  }

  private static Event read(long start, long end, long found) {
    return event(start, end, found, found);
  }

  private static Event event(long start, long end, long found, long left) {
    return new Event(0, start, end, found, left);
  }
}
