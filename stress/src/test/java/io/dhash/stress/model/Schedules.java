package io.dhash.stress.model;

import io.dhash.stress.model.Run.Turn;
import io.dhash.stress.seam.Actor;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** The ways to choose turns for a scenario. */
record Schedules(Theatre theatre, Subject subject, Scenario scenario) {
  /** Turns are from 1 to 2^9 steps: from lockstep to a whole rebuild within another's call. */
  private static final int LONGEST_TURN_BITS = 9;

  /** Runs every schedule of two threads with up to so many preemptions. Returns their number. */
  int runAll(int preemptions) {
    return extend(List.of(), 0, preemptions) + extend(List.of(), 1, preemptions);
  }

  private int extend(List<Turn> prefix, int thread, int preemptions) {
    int runs = 0;
    for (int steps = 1; ; steps++) {
      List<Turn> turns = new ArrayList<>(prefix);
      turns.add(new Turn(thread, steps));
      runs++;
      if (run(turns) != Actor.State.PAUSED) {
        return runs;
      }
      if (preemptions > 1) {
        runs += extend(turns, 1 - thread, preemptions - 1);
      }
    }
  }

  /** Returns the state in which the last of the turns left its thread. */
  Actor.State run(List<Turn> turns) {
    List<Actor.State> states = new ArrayList<>();
    Run.check(
        theatre,
        subject,
        scenario,
        run -> turns.forEach(turn -> states.add(run.turn(turn.thread(), turn.steps()))));
    return states.getLast();
  }

  /** Runs one schedule in which turns of every order of magnitude are equally likely. */
  void runRandom(SplittableRandom random) {
    Run.check(
        theatre,
        subject,
        scenario,
        run -> {
          for (List<Integer> left = run.unfinished(); left.size() > 1; ) {
            int steps = (int) Math.pow(2, random.nextDouble(LONGEST_TURN_BITS));
            run.turn(left.get(random.nextInt(left.size())), steps);
          }
        });
  }
}
