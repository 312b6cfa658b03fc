package io.dhash.bench.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;

/** Turns a file into text. Compression and encoding are told from its content, not its name. */
final class TraceText {
  private static final int BUFFER = 1 << 16;

  private static final String GZIP = "\u001f\u008b";
  private static final Map<String, String> UNREADABLE =
      Map.of(
          "PK\u0003\u0004", "a zip archive or a spreadsheet",
          "7z\u00bc\u00af", "a 7z archive",
          "\u00fd7zXZ", "an xz file",
          "(\u00b5/\u00fd", "a zstd file",
          "BZh", "a bzip2 file",
          "PAR1", "a Parquet file");

  private TraceText() {}

  static BufferedReader decode(InputStream file) throws IOException {
    InputStream bytes = new BufferedInputStream(file, BUFFER);
    if (start(bytes).startsWith(GZIP)) {
      bytes = new BufferedInputStream(new GZIPInputStream(bytes, BUFFER), BUFFER);
    }
    String start = start(bytes);
    UNREADABLE.forEach(
        (magic, kind) -> {
          if (start.startsWith(magic)) {
            throw new TraceException("this is " + kind + "; unpack it or save it as CSV");
          }
        });
    BOMInputStream text =
        BOMInputStream.builder()
            .setInputStream(bytes)
            .setByteOrderMarks(
                ByteOrderMark.UTF_8,
                ByteOrderMark.UTF_16LE,
                ByteOrderMark.UTF_16BE,
                ByteOrderMark.UTF_32LE,
                ByteOrderMark.UTF_32BE)
            .get();
    Charset charset = text.hasBOM() ? Charset.forName(text.getBOMCharsetName()) : unmarked(start);
    return new BufferedReader(new InputStreamReader(text, charset));
  }

  /** UTF-8 serves for legacy code pages too, since every field that matters is ASCII. */
  private static Charset unmarked(String start) {
    if (start.matches("([^\0]\0)+")) {
      return UTF_16LE;
    }
    if (start.matches("(\0[^\0])+")) {
      return UTF_16BE;
    }
    if (start.contains("\0")) {
      throw new TraceException("this is not a text file; a trace is CSV, plain or gzip");
    }
    return UTF_8;
  }

  /** The first bytes, one character each. They stay in the stream. */
  private static String start(InputStream bytes) throws IOException {
    int length = 8;
    bytes.mark(length);
    String start = new String(bytes.readNBytes(length), ISO_8859_1);
    bytes.reset();
    return start;
  }
}
