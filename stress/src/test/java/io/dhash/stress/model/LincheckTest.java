package io.dhash.stress.model;

import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import io.dhash.Maintenance;
import io.dhash.stress.Selection;
import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Seam;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * G1, G2 and G3 under Lincheck's model checker. It shares no scheduler and no linearizability check
 * with {@link Run}, and it switches threads at plain fields too.
 */
@Tag("slow")
public class LincheckTest {
  private static final int QUICK_SCHEDULES = 200;
  private static final int FULL_SCHEDULES = 800;

  /** Lincheck takes a longer loop for a hang. Its own 50 is less than a map has size classes. */
  private static final int LOOP_BOUND = 100;

  private static final List<String> QUICK =
      List.of(
          "colliding; load 1; add 1 | add 1",
          "colliding; load 1, load 2; remove 1, reclaim, put 3 | get 1, get 2",
          "colliding; load 1; handle, put 1, put 1 | reclaim, get 1",
          "colliding; load 1, load 2; grow | remove 1, put 1");

  private static final List<String> FULL =
      List.of(
          "colliding; load 1; reseed | reseed",
          "colliding; load 1; put 2 | put 2 | remove 1",
          "spread; load 1, load 2, load 3; maintain | reseed | toggle 2",
          "custom; load 1, load 2, grow; shrink, reclaim | get-all 2");

  /** Code with no shared state of interest, or none that is the same from one run to the next. */
  private static final Pattern NOT_EXPLORED =
      Pattern.compile(
          "(java\\.lang|jdk\\.internal)\\.foreign\\..*"
              + "|io\\.dhash\\.(Codec|stress\\.subject\\.(Encoding|Triple))"
              + "|io\\.dhash\\.internal\\.(schema\\..*|records\\.PrivateCopies)"
              + "|io\\.dhash\\.internal\\.(hash\\..*|.*\\.(Linux|NativeAccess|Events|RangePool|AddressRange|ProcessBarrier))");

  // Lincheck builds its objects by reflection, without arguments, and never closes them.
  private static Subject subject;
  private static Scenario scenario;
  private static Specimen open;
  private static int schedules;

  /** Lincheck does not see native accesses. It does see the write of this before each. */
  @SuppressWarnings("unused")
  private static volatile boolean switchPoint;

  /** The map under test. */
  public static final class Real {
    private final Maintenance maintenance = new Maintenance();
    private final Specimen map = openNext(maintenance);

    /** A scenario may give one thread a handle, which it never closes. */
    private final Specimen.Handle handle = map.handle();

    private Thread owner;

    public Real() {
      scenario.prelude().forEach(this::run);
    }

    public long run(Call call) {
      return switch (call.verb()) {
        case MAINTAIN -> Caller.task(this::maintain);
        case RECLAIM -> Caller.task(map.engine()::makeRoom);
        case HANDLE -> Caller.task(() -> owner = Thread.currentThread());
        default -> Caller.run(call, map, Thread.currentThread().equals(owner) ? handle : map);
      };
    }

    private void maintain() {
      map.engine().wakeup().signal();
      while (maintenance.doWork() > 0) {
        Thread.onSpinWait();
      }
    }
  }

  /** What it must behave like. */
  public static final class Specification {
    private final Map<Long, Long> values = new HashMap<>();

    public Specification() {
      scenario.prelude().forEach(this::run);
    }

    public long run(Call call) {
      long before = values.getOrDefault(call.key(), MISSING);
      values.put(call.key(), call.after(before));
      return call.result(before);
    }
  }

  @ParameterizedTest
  @MethodSource("io.dhash.stress.Selection#subjects")
  void everyRunIsLinearizable(Subject tested) throws NoSuchMethodException {
    subject = tested;
    String sample = Selection.skipsEngineTests(tested) ? QUICK.getFirst() : QUICK.getLast();
    try (var _ = Seam.attach((_, _, _) -> switchPoint = true)) {
      for (String text : Selection.isSampled(tested) ? List.of(sample) : QUICK) {
        check(text);
      }
      for (String text : Selection.isFull() ? FULL : List.<String>of()) {
        check(text);
      }
    } finally {
      closeLast();
    }
  }

  private static void check(String text) throws NoSuchMethodException {
    scenario = Scenario.parse(text);
    schedules = 0;
    // A schedule on a map of bytes or records takes several times as long.
    boolean slow = subject == Subject.BYTES_DHASH || subject == Subject.RECORD_DHASH;
    int quick = slow ? QUICK_SCHEDULES / 4 : QUICK_SCHEDULES;
    int wanted = Selection.share(subject, Selection.isFull() ? FULL_SCHEDULES : quick);
    Method run = Real.class.getMethod("run", Call.class);
    new ModelCheckingOptions()
        .iterations(0)
        .addCustomScenario(
            new ExecutionScenario(
                List.of(), // Given calls here, Lincheck 3.7 explores a single schedule.
                scenario.threads().stream().map(calls -> actors(run, calls)).toList(),
                actors(run, scenario.finalLookups()),
                null))
        .invocationsPerIteration(wanted)
        .sequentialSpecification(Specification.class)
        .minimizeFailedScenario(false)
        .loopBound(LOOP_BOUND)
        .addGuarantee(
            forClasses((String name) -> NOT_EXPLORED.matcher(name).matches()).allMethods().ignore())
        // A mover's test of its stack, which Lincheck would take for endless recursion.
        .addGuarantee(
            forClasses("io.dhash.internal.rebuild.StackProbe").methods("descend").ignore())
        .check(Real.class);

    // Where Lincheck sees no place to switch, it runs one schedule and reports success.
    assertThat(schedules).as("schedules of " + text).isGreaterThanOrEqualTo(wanted);
  }

  private static List<Actor> actors(Method run, List<Call> calls) {
    return calls.stream().map(call -> new Actor(run, List.of(call))).toList();
  }

  private static Specimen openNext(Maintenance maintenance) {
    closeLast();
    schedules++;
    Layout layout = scenario.layout();
    open = subject.open(Stage.setup(layout, scenario.isAutomatic(), maintenance));
    return open;
  }

  private static void closeLast() {
    if (open != null) {
      open.close();
      open = null;
    }
  }
}
