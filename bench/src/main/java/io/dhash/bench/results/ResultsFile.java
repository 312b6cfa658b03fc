package io.dhash.bench.results;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVPrinter;
import org.apache.commons.csv.CSVRecord;

/**
 * Reads and writes the results of one run. The file opens with comments of the form {@code # name:
 * value}, which hold the {@link Run}. The last column has each round's value, separated by spaces.
 */
public final class ResultsFile {
  private static final CSVFormat FORMAT =
      CSVFormat.DEFAULT.builder().setCommentMarker('#').setRecordSeparator('\n').get();

  private ResultsFile() {}

  /** Replaces the file. */
  public static void write(Path file, Run run, List<Result> results) throws IOException {
    try (CSVPrinter csv = FORMAT.print(file, UTF_8)) {
      csv.printComment("hardware: " + run.hardware());
      csv.printComment("cores: " + run.cores());
      csv.printComment("system: " + run.system());
      csv.printComment("jdk: " + run.jdk());
      csv.printComment(("settings: " + run.settings()).strip());
      csv.printComment("commit: " + run.commit());
      csv.printComment("date: " + run.date());
      csv.printRecord("row", "subject", "measure", "unit", "x", "median", "low", "high", "rounds");
      for (Result result : results) {
        Spread spread = result.spread();
        csv.printRecord(
            result.row(),
            result.subject(),
            result.measure(),
            result.unit(),
            result.x(),
            Numbers.stored(spread.median()),
            spread.hasRange() ? Numbers.stored(spread.low()) : "",
            spread.hasRange() ? Numbers.stored(spread.high()) : "",
            spread.rounds().stream().map(Numbers::stored).collect(joining(" ")));
      }
    }
  }

  /**
   * Returns the lines in their order.
   *
   * @throws IllegalArgumentException if the file is missing or is not a results file
   */
  public static List<Result> read(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IllegalArgumentException("There is no file " + file);
    }
    try (CSVParser csv = CSVParser.parse(file, UTF_8, FORMAT.builder().setHeader().get())) {
      Run run = run(csv.hasHeaderComment() ? csv.getHeaderComment() : "");
      return csv.stream().map(line -> result(run, line)).toList();
    } catch (IllegalArgumentException | IOException | UncheckedIOException e) {
      throw new IllegalArgumentException(file + " is not a results file: " + e.getMessage(), e);
    }
  }

  private static Run run(String header) {
    return new Run(
        field(header, "hardware"),
        Integer.parseInt(field(header, "cores")),
        field(header, "system"),
        field(header, "jdk"),
        field(header, "settings"),
        field(header, "commit"),
        field(header, "date"));
  }

  private static String field(String header, String name) {
    return header
        .lines()
        .filter(line -> line.startsWith(name + ":"))
        .map(line -> line.substring(name.length() + 1).strip())
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("its header names no " + name));
  }

  private static Result result(Run run, CSVRecord line) {
    Spread spread =
        new Spread(
            Double.parseDouble(line.get("median")),
            numberIfAny(line.get("low")),
            numberIfAny(line.get("high")),
            Stream.of(line.get("rounds").split(" ", -1))
                .filter(value -> !value.isEmpty())
                .map(Double::valueOf)
                .toList());
    return new Result(
        run,
        line.get("row"),
        line.get("subject"),
        line.get("measure"),
        line.get("unit"),
        line.get("x"),
        spread);
  }

  private static double numberIfAny(String cell) {
    return cell.isEmpty() ? Double.NaN : Double.parseDouble(cell);
  }
}
