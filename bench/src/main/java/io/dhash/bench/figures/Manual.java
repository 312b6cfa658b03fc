package io.dhash.bench.figures;

import io.dhash.bench.results.Result;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The README and the pages under {@code docs}, as some results would fill them in. */
final class Manual {
  private static final String OPENING = "<!-- figures:";
  private static final String CLOSING = "<!-- end of figures -->";

  /** A block never reaches past the next opening, so a lost closing cannot swallow the prose. */
  private static final Pattern MARKED =
      Pattern.compile("(?s)" + OPENING + " (\\S+) -->(?:(?!" + OPENING + ").)*?" + CLOSING);

  private final Path root;
  private final List<Result> results;
  private final Map<String, Block> tables = new TreeMap<>();

  Manual(Path root, List<Result> results) {
    this.root = root;
    this.results = results;
    Stream.of(BenchTables.all(), RealUseTables.all(), PaperTables.all()).forEach(tables::putAll);
  }

  /** The pages and charts that differ from what the results generate. */
  List<Path> stale() throws IOException {
    List<Path> stale = new ArrayList<>();
    for (Map.Entry<Path, String> page : pages().entrySet()) {
      if (!Files.readString(root.resolve(page.getKey())).equals(page.getValue())) {
        stale.add(page.getKey());
      }
    }
    for (Picture picture : Picture.ALL) {
      Path file = root.resolve(picture.file());
      List<Result> data = picture.data(results);
      if (picture.painter().apply(data).isPresent()
          ? !StampedPng.shows(file, data)
          : Files.exists(file)) {
        stale.add(picture.file());
      }
    }
    return stale;
  }

  /** Rewrites every generated part of every page, and draws every chart. */
  void write() throws IOException {
    for (Map.Entry<Path, String> page : pages().entrySet()) {
      Files.writeString(root.resolve(page.getKey()), page.getValue());
    }
    for (Picture picture : Picture.ALL) {
      write(picture);
    }
  }

  void write(Picture picture) throws IOException {
    Path file = root.resolve(picture.file());
    List<Result> data = picture.data(results);
    Optional<Supplier<BufferedImage>> painter = picture.painter().apply(data);
    if (painter.isPresent()) {
      StampedPng.write(file, painter.get().get(), data);
    } else {
      Files.deleteIfExists(file);
    }
  }

  /** The text that each page should have. */
  private Map<Path, String> pages() throws IOException {
    Set<String> unplaced = new TreeSet<>(tables.keySet());
    Picture.ALL.forEach(picture -> unplaced.add(picture.name()));
    Map<Path, String> pages = new LinkedHashMap<>();
    for (Path page : pageFiles()) {
      String text = Files.readString(root.resolve(page));
      String prose = MARKED.matcher(text).replaceAll("");
      if (prose.contains(OPENING) || prose.contains(CLOSING)) {
        throw new IllegalArgumentException(page + " has a marker of figures without its partner");
      }
      MARKED.matcher(text).results().forEach(marked -> unplaced.remove(marked.group(1)));
      pages.put(
          page,
          MARKED
              .matcher(text)
              .replaceAll(marked -> Matcher.quoteReplacement(block(marked.group(1), page))));
    }
    if (!unplaced.isEmpty()) {
      throw new IllegalArgumentException("No page has markers for the figures " + unplaced);
    }
    return pages;
  }

  private List<Path> pageFiles() throws IOException {
    try (Stream<Path> docs = Files.walk(root.resolve("docs"))) {
      return Stream.concat(Stream.of(root.resolve("README.md")), docs.sorted())
          .filter(file -> file.toString().endsWith(".md"))
          .map(root::relativize)
          .toList();
    }
  }

  private String block(String name, Path page) {
    return OPENING + " " + name + " -->\n\n" + content(name, page) + "\n" + CLOSING;
  }

  private String content(String name, Path page) {
    Block table = tables.get(name);
    if (table == null) {
      return Picture.ALL.stream()
          .filter(picture -> picture.name().equals(name))
          .findFirst()
          .orElseThrow(
              () -> new IllegalArgumentException(page + " asks for unknown figures: " + name))
          .markdown(results, page.resolveSibling(""));
    }
    Source source = new Source(results);
    String markdown = table.markdown(source);
    String caption = String.join(" ", source.captions());
    return caption.isEmpty() ? markdown : markdown + "\n<sub>" + caption + "</sub>\n";
  }
}
