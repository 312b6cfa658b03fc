package io.dhash.bench.trace;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * What the first lines of a trace say about the rest.
 *
 * @param linesRead the lines before the first event, which {@link #detect} has consumed
 */
record Layout(Format format, @Nullable Header header, char delimiter, long linesRead) {
  private static final String DELIMITERS = ",;\t|";
  private static final int MAX_LINE = 1 << 16;

  /** Excel's way to name the delimiter. The rows themselves show it. */
  private static final Pattern DELIMITER_HINT = Pattern.compile("(?i)\"?sep=.\"?");

  /**
   * Reads past titles and the header. Only a header can show that the text above it was a title.
   */
  static Layout detect(BufferedReader text) throws IOException {
    Line title = null;
    for (long number = 1; ; number++) {
      text.mark(MAX_LINE + 2);
      String raw = text.readLine();
      if (raw == null) {
        throw title == null ? new TraceException("the file is empty") : unknown(title, "");
      }
      if (raw.length() > MAX_LINE) {
        throw new TraceException(number, "is too long for a header or an event");
      }
      Line line = split(number, raw);
      Header header = new Header(line);
      if (line.width() == 0 || DELIMITER_HINT.matcher(raw.strip()).matches()) {
        continue;
      }
      if (LobsterFormat.isMeantBy(header) && !line.isBlankOrComment()) {
        return new Layout(new LobsterFormat(header), header, line.delimiter(), number);
      }
      if (ActionFormat.isMeantBy(header) && (header.has("action") || !line.isBlankOrComment())) {
        return new Layout(new ActionFormat(header), header, line.delimiter(), number);
      }
      if (line.isBlankOrComment()) {
        continue;
      }
      if (looksLikeEvent(line)) {
        if (line.width() < LobsterFormat.FIELDS || ActionFormat.hasAction(line)) {
          throw unknown(title == null ? line : title, "");
        }
        if (title != null) {
          throw unknown(title, "; if that is a title, delete it, or start it with \"# \"");
        }
        text.reset();
        return new Layout(new LobsterFormat(), null, line.delimiter(), number - 1);
      }
      title = title == null ? line : title;
    }
  }

  /** Adds the row's event to the batch, if it holds one. */
  void parse(Line line, Events batch) {
    if (line.isBlankOrComment()) {
      return;
    }
    if (header != null && header.isRepeatedBy(line)) {
      return;
    }
    try {
      if (header != null) {
        header.checkWidth(line);
      }
      format.parse(line, batch);
      format.details().read(line, batch);
    } catch (TraceException error) {
      throw StrayRows.explain(line, header != null, error);
    }
  }

  private static boolean looksLikeEvent(Line line) {
    return line.width() >= 3 && line.cells().stream().filter(LobsterFormat::isNumeric).count() >= 2;
  }

  /** Splits at the delimiter that gives the most fields. */
  private static Line split(long number, String raw) {
    Line best = new Line(number, List.of(raw), ',');
    int most = 0;
    for (int i = 0; i < DELIMITERS.length(); i++) {
      char delimiter = DELIMITERS.charAt(i);
      try (CSVParser parser = CSVParser.parse(raw, Line.dialect(delimiter))) {
        List<CSVRecord> records = parser.getRecords();
        if (!records.isEmpty() && records.getFirst().size() > most) {
          best = Line.of(number, records.getFirst(), delimiter);
          most = best.cells().size();
        }
      } catch (IOException | UncheckedIOException misplacedQuote) {
        // The quotes belong to another delimiter.
      }
    }
    return best;
  }

  private static TraceException unknown(Line line, String advice) {
    return line.bad(
        "expected a header with id, volume and action, or a LOBSTER row"
            + " (time, type, id, size, price, side), but found "
            + line.quoted()
            + advice);
  }
}
