package io.dhash.stress.interleavings;

import static io.dhash.internal.dhash.DhashPoints.LEAVES_OLD_LIST;

import io.dhash.internal.dhash.DhashPoints;
import io.dhash.internal.dhash.DhashPoints.Node;
import io.dhash.stress.Selection;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * One chain of the keys 1, 3 and 5, with the values 10, 30 and 50, and a mover that has not
 * started. The chain has the same bucket number in the next table. Every test ends with an audit
 * (G7, G8).
 */
@ParameterizedClass(allowZeroInvocations = true)
@MethodSource("cases")
public abstract class DhashScene {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  @Parameter(0)
  Subject subject;

  @Parameter(1)
  Layout layout;

  @Parameter(2)
  boolean pinsLookups;

  protected Stage stage;
  protected Specimen map;
  protected Actor<Void> mover;

  /** The node of key 1, which the mover takes first. */
  protected Node first;

  static Stream<Arguments> cases() {
    return casesOf(subject -> subject.name().endsWith("_DHASH"));
  }

  static Stream<Arguments> casesOf(Predicate<Subject> wanted) {
    return Selection.subjects().stream()
        .filter(wanted)
        .flatMap(
            subject ->
                Stream.of(
                    Arguments.of(subject, Layout.COLLIDING, false),
                    Arguments.of(subject, Layout.COLLIDING, true),
                    // No lookup under a user's hash is optimistic.
                    Arguments.of(subject, Layout.CUSTOM, true)));
  }

  @BeforeEach
  void fillTheChain() {
    stage = THEATRE.open(subject, layout, /* automatic= */ false);
    if (pinsLookups) {
      stage.pinLookups();
    }
    map = stage.map();
    for (long key = 1; key <= 5; key += 2) {
      map.put(key, 10 * key);
    }
    first = DhashPoints.nodeOf(map, 1);
    mover = stage.task(map::rebuild);
  }

  @AfterEach
  void finishAndAudit() {
    try (var _ = stage) {
      mover.finish();
      stage.audit();
    }
  }

  /** Leaves the first node in no list, so that only the hazard slot leads to it. */
  protected void takeFirstNodeOut() {
    mover.runPast(LEAVES_OLD_LIST);
  }
}
