package io.dhash.stress.progress;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.Selection;
import io.dhash.stress.model.Run;
import io.dhash.stress.model.Scenario;
import io.dhash.stress.model.Verb;
import io.dhash.stress.seam.Actor.State;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Subject;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * G4: a thread stops at each of its accesses to shared memory in turn. Another then makes every
 * operation on every key without parking once, and the results are linearizable (G1) when the first
 * has gone on. Where writers take locks, the other makes every lookup.
 */
@Tag("slow")
class LockFreedomTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  /** A prelude, and the calls of the thread that stops. */
  private static final List<String> VICTIMS =
      List.of(
          "; put 2", // It adds the first slab, and claims a descriptor.
          "load 1, load 3; put 2",
          "load 1, load 3; handle, put 5, remove 5, put 2, remove 2",
          "load 1, load 3; replace 3",
          "load 1, load 3; remove 1",
          "load 1, load 3; get 3",
          "load 1, load 3; get-all 3",
          "load 1, load 3, remove 1, remove 3, reseed; reclaim",
          "load 1, load 2, load 3; reseed",
          "load 1, load 2, load 3; maintain");

  /** For a map of records. The handle's first write takes a backup from the pool. */
  private static final List<String> RECORD_VICTIMS =
      List.of("load 1, load 3; handle, set 3", "load 1, load 3; touch 3");

  private static final String EVERY_LOOKUP =
      onEveryKey(Stream.of(Verb.GET, Verb.CONTAINS, Verb.GET_ALL)) + ", walk 2, reclaim";

  /** One walk is enough, since it reads a whole slab. */
  private static String everyOperation(Subject subject) {
    return onEveryKey(Verb.operationsOf(subject).stream().filter(verb -> verb != Verb.WALK))
        + ", walk 2, reclaim, put 4";
  }

  private static String onEveryKey(Stream<Verb> verbs) {
    return verbs
        .flatMap(verb -> IntStream.rangeClosed(1, 3).mapToObj(key -> verb + " " + key))
        .collect(joining(", "));
  }

  static Stream<Arguments> cases() {
    return Selection.subjects().stream()
        .flatMap(
            subject ->
                Layout.of(subject).stream()
                    .limit(Selection.isFull() ? Long.MAX_VALUE : 1)
                    .flatMap(
                        layout ->
                            victims(subject).map(victim -> Arguments.of(subject, layout, victim))));
  }

  private static Stream<String> victims(Subject subject) {
    List<String> resizes = List.of("load 1, load 2, load 3; grow, shrink");
    List<String> own =
        subject == Subject.RECORD_DHASH
            ? RECORD_VICTIMS
            : subject.changesItsHash() ? List.of() : resizes;
    return Stream.concat(
        Selection.skipsEngineTests(subject) ? Stream.of() : VICTIMS.stream(), own.stream());
  }

  @ParameterizedTest
  @MethodSource("cases")
  void othersFinishWhereverAThreadStops(Subject subject, Layout layout, String victim) {
    String other = subject.takesLocks() ? EVERY_LOOKUP : everyOperation(subject);
    Scenario scenario = Scenario.parse(layout + Scenario.HEAP + "; " + victim + " | " + other);
    int steps = 0;
    while (stopsAfter(steps, subject, scenario)) {
      steps++;
    }

    assertThat(steps).as("places to stop").isGreaterThan(3);
  }

  /** Returns false if the victim was done by then. */
  private static boolean stopsAfter(int steps, Subject subject, Scenario scenario) {
    AtomicReference<State> victim = new AtomicReference<>();
    Run.check(
        THEATRE,
        subject,
        scenario,
        run -> {
          victim.set(run.turn(0, steps));
          assertThat(run.turn(1, Run.TO_THE_END)).as("the other thread").isEqualTo(State.DONE);
        });
    return victim.get() != State.DONE;
  }
}
