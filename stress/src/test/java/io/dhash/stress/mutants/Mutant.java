package io.dhash.stress.mutants;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A planted bug, as a file in {@code stress/mutants} describes it.
 *
 * @param check the simple name of the test class that is likeliest to catch it
 */
record Mutant(String name, String check, List<Edit> edits) {
  private static final Path DESCRIPTIONS = Path.of("mutants");

  /** Replaces code that occurs once in a class of the library. White space does not count. */
  record Edit(String className, String before, String after) {}

  static List<Mutant> all() throws IOException {
    try (Stream<Path> files = Files.list(DESCRIPTIONS)) {
      return files
          .sorted()
          .flatMap(file -> sections(read(file), "== "))
          .map(Mutant::parse)
          .toList();
    }
  }

  /** Returns the text of each source file that this changes. */
  Map<Path, String> apply(List<Path> sources) {
    Map<Path, String> changed = new HashMap<>();
    for (Edit edit : edits) {
      Path file =
          sources.stream()
              .filter(source -> source.endsWith(edit.className + ".java"))
              // Two engines may each have a class of that name.
              .max(comparing(source -> anySpacing(edit.before).matcher(read(source)).find()))
              .orElseThrow(() -> stale("there is no class " + edit.className));
      Matcher matcher =
          anySpacing(edit.before).matcher(changed.computeIfAbsent(file, Mutant::read));
      long count = matcher.results().count();
      if (count != 1) {
        throw stale("%s has this %d times: %s".formatted(edit.className, count, edit.before));
      }
      changed.put(file, matcher.replaceFirst(Matcher.quoteReplacement(edit.after)));
    }
    return changed;
  }

  private IllegalStateException stale(String reason) {
    return new IllegalStateException("update '" + name + "' in stress/mutants: " + reason);
  }

  private static Mutant parse(String text) {
    List<Edit> edits =
        sections(text, "@ ")
            .map(edit -> new Edit(firstLine(edit), linesAfter(edit, "-"), linesAfter(edit, "+")))
            .toList();
    if (edits.isEmpty()) {
      throw new IllegalArgumentException("the mutant '" + firstLine(text) + "' changes nothing");
    }
    return new Mutant(firstLine(text), linesAfter(text, "check:").strip(), edits);
  }

  private static Stream<String> sections(String text, String heading) {
    return Arrays.stream(text.split("(?m)^" + heading, -1)).skip(1);
  }

  private static String firstLine(String text) {
    return text.lines().findFirst().orElseThrow().strip();
  }

  private static String linesAfter(String text, String prefix) {
    return text.lines()
        .filter(line -> line.startsWith(prefix))
        .map(line -> line.substring(prefix.length()))
        .collect(joining("\n"));
  }

  private static Pattern anySpacing(String code) {
    return Pattern.compile(
        code.replaceAll("\\s", "")
            .chars()
            .mapToObj(character -> Pattern.quote(Character.toString(character)))
            .collect(joining("\\s*")));
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
