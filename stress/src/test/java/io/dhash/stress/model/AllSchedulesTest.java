package io.dhash.stress.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.Selection;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Subject;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** G1, G2, G3, G6, G7 and G8 for two threads, in every schedule with few preemptions. */
@Tag("slow")
class AllSchedulesTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  /** Short enough for two preemptions in a quick run. */
  private static final List<String> SHORT =
      List.of(
          "colliding; load 1; put 1 | remove 1",
          "colliding; load 1; add 1 | add 1",
          "colliding; load 1, load 2; remove 1 | remove 2",
          "colliding; load 1; remove 1 | put 2");

  private static final List<String> LONG =
      List.of(
          "colliding; load 1; put-if-absent 2 | put-if-absent 2",
          "colliding; load 1, load 2; remove 1, put 1 | handle, get 2, get 1",
          "colliding; load 1, load 2; remove 1, reclaim, put 3 | get-all 1, get 2",
          "colliding; load 1, load 2; reseed | get 2",
          "colliding+pinned; load 1, load 2; reseed | get 2",
          "colliding+pinned; load 1, load 2; remove 1, reclaim, put 3 | get 1, get 2",
          "colliding; load 1, load 2; reseed | handle, get-all 2",
          "custom; load 1, load 2; reseed | get 2",
          "colliding; load 1, load 3; grow | put-if-absent 2",
          "colliding; load 1, load 2; grow | replace-if 2",
          "colliding; load 1, load 2; reseed | remove 1, put 1",
          "colliding; ; reseed | put 1",
          // A thread's first insert and first removal take the slow path, and later ones may not.
          "colliding; load 1; reseed | put 5, put 2",
          "colliding; load 1, load 2, load 5; reseed | remove 5, remove 1",
          "colliding; load 1, load 5; put 4, put 2 | remove 5, remove 1",
          // In a map of bytes, 3 and 4 share a fingerprint.
          "colliding; load 3; put 4 | remove 3, reclaim",
          "colliding; load 3, load 4; add 3 | add 4, reclaim",
          "colliding; load 3, load 4; remove 3 | remove 4, get-all 3",
          "spread; load 1, load 2, grow; shrink, reclaim | toggle 2",
          "spread; load 1, load 2, load 3; maintain | merge 2",
          "spread; load 1, load 2, load 3; reseed | reseed",
          "spread; load 1, load 2, load 3; maintain | reseed");

  /** Hundreds or thousands of steps in a thread. */
  private static final List<String> LONGEST =
      List.of(
          "colliding+heap; ; put 1 | put 2",
          "colliding+heap; load 1; reseed | reseed",
          "colliding+heap; load 1, load 2; reseed | remove 1, put 1, put 3",
          "colliding+heap; load 1, load 2, load 3; put 4, remove 1 | put 5, get 1",
          "colliding+heap; load 1; reseed, reclaim | handle, get 1, put 2, get 2",
          "colliding+heap; load 1, load 2; remove 1, reclaim, put 3 | get 1, get 2",
          "colliding+heap; load 1, load 2; remove 1, reclaim, put 3 | handle, put 2, put 2, get 1, put 2",
          "colliding; load 1, load 2; walk 1 | remove 1, reclaim, put 3, reseed");

  /** For an engine that keeps its hash: an expansion unzips the chain 4, 3, 2, 1. */
  private static final List<String> ZIPPED =
      List.of(
          "interleaved; load 1, load 2, load 3, load 4; grow | get 1, get 2",
          "interleaved+pinned; load 1, load 2, load 3, load 4; grow | get 1, get 2",
          "interleaved; load 1, load 2, load 3, load 4; grow | remove 4, get 2, put 5, remove 3",
          "interleaved; load 1, load 2, load 3, load 4; grow, shrink | put 5, remove 2, get 1",
          "interleaved; load 1, load 2, load 3, load 4; grow | grow");

  /** For a map of records: the writes of one record against each other, and against its reads. */
  private static final List<String> RECORDS =
      List.of(
          "colliding; load 1; add 1 | add 1",
          "colliding; load 1; set 1 | set 1, set 1, get 1",
          "colliding; load 1; touch 1 | set 1, touch 1",
          "colliding; load 2; touch 2 | delete 2, set 2",
          "colliding; load 1; set 1 | remove 1, put 1",
          "colliding; load 1; remove-if 1 | replace 1",
          "colliding; load 1, load 2; set 1, set 2 | put-if-absent 1, get-all 1",
          "colliding; load 1, load 2; reseed | set 2, get 2",
          // The removal of a record that is in a backup puts that into the pool.
          "colliding+heap; load 1, load 3; set 1, set 3 | delete 1, handle, set 3");

  static Stream<Arguments> cases() {
    return Selection.subjects().stream().flatMap(AllSchedulesTest::casesOf);
  }

  private static Stream<Arguments> casesOf(Subject subject) {
    int preemptions = Selection.isFull() ? 2 : 1;
    List<String> own =
        subject == Subject.RECORD_DHASH ? RECORDS : subject.changesItsHash() ? List.of() : ZIPPED;
    if (Selection.skipsEngineTests(subject)) {
      return cases(subject, own, preemptions);
    }
    return Stream.of(
            // Most of these operations take a map of records several calls.
            cases(subject, SHORT, subject == Subject.RECORD_DHASH ? preemptions : preemptions + 1),
            cases(subject, LONG, preemptions),
            cases(subject, own, preemptions),
            cases(subject, LONGEST, 1))
        .flatMap(cases -> cases);
  }

  private static Stream<Arguments> cases(Subject subject, List<String> texts, int preemptions) {
    return texts.stream().map(text -> Arguments.of(subject, Scenario.parse(text), preemptions));
  }

  @ParameterizedTest(name = "{0}, {2} preemptions: {1}")
  @MethodSource("cases")
  void everyRunIsLinearizable(Subject subject, Scenario scenario, int preemptions) {
    int runs = new Schedules(THEATRE, subject, scenario).runAll(preemptions);

    // Without the seam, the only steps would be the gaps between calls.
    assertThat(runs).isGreaterThan(8);
  }
}
