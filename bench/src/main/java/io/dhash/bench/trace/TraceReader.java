package io.dhash.bench.trace;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.zip.ZipException;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Streams the events of a file. Whatever is wrong with it becomes a {@link TraceException}. */
public final class TraceReader implements AutoCloseable {
  private final InputStream file;
  private final Layout layout;
  private final CSVParser parser;
  private final Iterator<CSVRecord> records;

  private TraceReader(InputStream file) throws IOException {
    this.file = file;
    BufferedReader text = TraceText.decode(file);
    layout = Layout.detect(text);
    parser = CSVParser.parse(text, Line.dialect(layout.delimiter()));
    records = parser.iterator();
  }

  public static TraceReader open(Path path) {
    if (Files.isDirectory(path)) {
      throw new TraceException("this is a folder, not a file");
    }
    try {
      InputStream file = Files.newInputStream(path);
      try {
        return new TraceReader(file);
      } catch (IOException | RuntimeException e) {
        file.close();
        throw e;
      }
    } catch (NoSuchFileException e) {
      throw new TraceException("no such file");
    } catch (AccessDeniedException e) {
      throw new TraceException("permission denied");
    } catch (IOException e) {
      throw unreadable(1, e);
    }
  }

  /** Replaces the batch with the next events, and returns false if there are none. */
  public boolean read(Events batch) {
    batch.clear();
    while (!batch.isFull()) {
      // Taken before the row is read, since a quoted field can span lines.
      long number = layout.linesRead() + parser.getCurrentLineNumber() + 1;
      try {
        if (!records.hasNext()) {
          break;
        }
      } catch (UncheckedIOException e) {
        throw unreadable(number, Objects.requireNonNull(e.getCause()));
      }
      layout.parse(Line.of(number, records.next(), layout.delimiter()), batch);
    }
    return batch.count() > 0;
  }

  /** The fields of a {@link WholeOrder} for which the file has a column. */
  public List<String> fields() {
    return layout.format().details().fields();
  }

  /** What to tell the user if some prices, sides or times so far could not be read. */
  public Optional<String> warning() {
    return layout.format().details().warning();
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw new TraceException("cannot be closed: " + e.getMessage());
    }
  }

  private static TraceException unreadable(long line, IOException cause) {
    String problem =
        switch (cause) {
          case CSVException _ -> "a quote is not closed, or text follows the closing one";
          case EOFException _ -> "the gzip data is cut short, here or a little further on";
          case ZipException _ -> "the gzip data is damaged (" + cause.getMessage() + ")";
          default -> "cannot be read (" + cause.getMessage() + ")";
        };
    return new TraceException(line, problem);
  }
}
