package io.dhash.stress.model;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** One execution of a scenario, in which the caller says which thread takes the next steps. */
public final class Run {
  /** More steps than any thread takes. */
  public static final int TO_THE_END = 1_000_000;

  private final Stage stage;
  private final Transcript transcript = new Transcript();
  private final List<Turn> turns;
  private final List<Actor<Void>> threads = new ArrayList<>();
  private final List<Integer> unfinished = new ArrayList<>();

  /** A thread, and how many steps it may take before the next turn. */
  record Turn(int thread, int steps) {
    @Override
    public String toString() {
      return thread + ":" + steps;
    }
  }

  private Run(Stage stage, List<Turn> turns) {
    this.stage = stage;
    this.turns = turns;
  }

  /**
   * Lets {@code schedule} give out turns, runs what is left, and checks the results and the memory.
   * A failure says how to replay it.
   */
  public static void check(
      Theatre theatre, Subject subject, Scenario scenario, Consumer<Run> schedule) {
    List<Turn> turns = new ArrayList<>();
    try (Stage stage = theatre.open(subject, scenario.layout(), scenario.isAutomatic())) {
      new Run(stage, turns).play(scenario, schedule);
    } catch (RuntimeException | AssertionError failure) {
      String taken = turns.stream().map(Turn::toString).collect(joining(" "));
      throw new AssertionError(
          "%s\nTo replay: make rerun SCHEDULE='%s @ %s @ %s'"
              .formatted(failure, subject, scenario, taken),
          failure);
    }
  }

  public Actor.State turn(int thread, int steps) {
    turns.add(new Turn(thread, steps));
    Actor.State state = threads.get(thread).advance(steps);
    if (state == Actor.State.DONE) {
      unfinished.remove(Integer.valueOf(thread));
    }
    return state;
  }

  Stage stage() {
    return stage;
  }

  List<Integer> unfinished() {
    return unfinished;
  }

  private void play(Scenario scenario, Consumer<Run> schedule) {
    scenario.threads().forEach(calls -> threads.add(actor(calls)));
    IntStream.range(0, threads.size()).forEach(unfinished::add);
    actor(scenario.prelude()).finish();
    if (scenario.heapSteps()) {
      stage.stepOnHeapToo();
    }
    if (scenario.pinsLookups()) {
      stage.pinLookups();
    }
    schedule.accept(this);
    int thread = turns.isEmpty() ? -1 : turns.getLast().thread;
    while (!unfinished.isEmpty()) {
      thread = (thread + 1) % threads.size();
      if (unfinished.contains(thread)) {
        turn(thread, TO_THE_END);
      }
    }
    if (scenario.isAutomatic()) {
      stage.maintain(); // It may have left a rebuild half done.
    }
    Specimen map = stage.map();
    List<Call> lookups = scenario.finalLookups();
    lookups.forEach(call -> transcript.record(call, () -> Caller.run(call, map, map)));
    transcript.requireLinearizable();
    assertThat(map.size())
        .as("size")
        .isEqualTo(lookups.stream().filter(call -> map.containsKey(call.key())).count());
    stage.audit();
    lookups.forEach(call -> map.remove(call.key()));
    stage.requireNoLeak();
  }

  private Actor<Void> actor(List<Call> calls) {
    return stage.task(() -> perform(calls, stage.map()));
  }

  private void perform(List<Call> calls, Operations operations) {
    for (int i = 0; i < calls.size(); i++) {
      Call call = calls.get(i);
      Actor.betweenCalls();
      switch (call.verb()) {
        case MAINTAIN -> stage.maintain();
        case RECLAIM -> stage.reclaim();
        case HANDLE -> {
          try (Specimen.Handle handle = stage.map().handle()) {
            perform(calls.subList(i + 1, calls.size()), handle);
          }
          return;
        }
        default -> transcript.record(call, () -> Caller.run(call, stage.map(), operations));
      }
    }
  }
}
