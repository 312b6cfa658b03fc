package io.dhash.stress.model;

import io.dhash.stress.model.Run.Turn;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Subject;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code make rerun}: runs the schedule that a failure has printed. */
class Replay {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  private static final Pattern TURN = Pattern.compile("(\\d+):(\\d+)");

  @Test
  void theSchedulePasses() {
    run(THEATRE, System.getProperty("dhash.schedule", ""));
  }

  static void run(Theatre theatre, String schedule) {
    String[] parts = schedule.split("@", -1);
    if (parts.length != 3) {
      throw new IllegalArgumentException(
          "SCHEDULE must be 'subject @ scenario @ turns', but is '" + schedule + "'");
    }
    List<Turn> turns =
        TURN.matcher(parts[2])
            .results()
            .map(turn -> new Turn(Integer.parseInt(turn.group(1)), Integer.parseInt(turn.group(2))))
            .toList();
    Run.check(
        theatre,
        Subject.valueOf(parts[0].strip()),
        Scenario.parse(parts[1].strip()),
        run -> turns.forEach(turn -> run.turn(turn.thread(), turn.steps())));
  }
}
