package io.dhash.stress.model;

import static java.util.stream.Collectors.joining;

import io.dhash.stress.seam.Layout;
import io.dhash.stress.subject.Subject;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Makes scenarios of two or three threads of operations, and one or two of background work. */
final class RandomScenarios {
  private static final List<Verb> BACKGROUND_WORK =
      List.of(Verb.RESEED, Verb.GROW, Verb.SHRINK, Verb.MAINTAIN, Verb.RECLAIM);

  /** Nodes come and go only through these, so they get more than their share. */
  private static final List<Verb> CHURN = List.of(Verb.PUT, Verb.REMOVE, Verb.TOGGLE);

  private final List<Layout> layouts;
  private final List<Verb> verbs;
  private final SplittableRandom random;

  RandomScenarios(Subject subject, SplittableRandom random) {
    this.layouts = Layout.of(subject);
    this.verbs = Verb.operationsOf(subject);
    this.random = random;
  }

  Scenario next() {
    int keys = random.nextInt(2, Layout.KEYS + 1);
    List<String> prelude = new ArrayList<>();
    IntStream.rangeClosed(1, Layout.KEYS)
        .filter(_ -> random.nextInt(3) > 0)
        .forEach(key -> prelude.add("load " + key));
    if (random.nextInt(4) == 0) {
      prelude.add("grow");
    }
    List<String> threads = new ArrayList<>();
    for (int i = random.nextInt(2, 4); i > 0; i--) {
      threads.add((random.nextBoolean() ? "handle, " : "") + operations(keys));
    }
    for (int i = random.nextInt(1, 3); i > 0; i--) {
      threads.add(pick(BACKGROUND_WORK) + ", " + pick(BACKGROUND_WORK));
    }
    return Scenario.parse(
        "%s%s%s; %s; %s"
            .formatted(
                pick(layouts),
                random.nextBoolean() ? Scenario.HEAP : "",
                random.nextInt(4) == 0 ? Scenario.PINNED : "",
                String.join(", ", prelude),
                String.join(" | ", threads)));
  }

  private String operations(int keys) {
    return IntStream.range(0, random.nextInt(2, 6))
        .mapToObj(_ -> pick(random.nextBoolean() ? CHURN : verbs))
        .map(verb -> verb + " " + random.nextInt(1, keys + 1))
        .collect(joining(", "));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
