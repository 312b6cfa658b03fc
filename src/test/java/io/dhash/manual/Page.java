package io.dhash.manual;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A Markdown file of the manual. */
record Page(Path file, String text) {
  static List<Page> all() throws IOException {
    try (Stream<Path> docs = Files.walk(Path.of("docs"))) {
      Stream<String> others = Stream.of("README.md", "CONTRIBUTING.md", "native-layout/README.md");
      return Stream.concat(others.map(Path::of), docs)
          .filter(file -> file.toString().endsWith(".md"))
          .sorted()
          .map(Page::read)
          .toList();
    }
  }

  /** The API's source files, each cut down to its Javadoc snippets. */
  static List<Page> snippets() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/main/java/io/dhash"))) {
      return files.filter(Files::isRegularFile).sorted().map(Page::snippetsOf).toList();
    }
  }

  private static Page snippetsOf(Path source) {
    return new Page(
        source,
        read(source).find("(?ms)\\{@snippet :\n(.*?)^ \\* }\n \\*/?$").stream()
            .map(snippet -> "```java\n" + snippet.replaceAll("(?m)^ \\*", "") + "```\n")
            .collect(Collectors.joining()));
  }

  static Page read(Path file) {
    try {
      return new Page(file, Files.readString(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  List<String> code(String language) {
    return find("(?ms)^```" + language + "\n(.*?)^```$");
  }

  /** The targets of its links and images, but for those on the web. */
  List<String> links() {
    return find("]\\((?!https?:)([^)\\s]+)\\)");
  }

  List<String> anchors() {
    return find("(?m)^#+ (.*)$").stream()
        .map(title -> title.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
        .toList();
  }

  private List<String> find(String regex) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  @Override
  public String toString() {
    return file.toString();
  }
}
