package io.dhash.bench.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/** What a user sees of {@code make run TRACE=file}. */
record Invocation(int status, List<String> out, List<String> err) {
  static Invocation of(Path file) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Run.run(
            List.of(file.toString()),
            new PrintStream(out, true, UTF_8),
            new PrintStream(err, true, UTF_8));
    return new Invocation(
        status, out.toString(UTF_8).lines().toList(), err.toString(UTF_8).lines().toList());
  }

  static Invocation of(Path folder, byte[] content) throws IOException {
    return of(Files.write(folder.resolve("my trace"), content));
  }

  static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(packed)) {
      gzip.write(content);
    }
    return packed.toByteArray();
  }

  void assertResult(long events, long unknown, long live, long volume) {
    assertThat(err).isEmpty();
    assertThat(status).isZero();
    assertThat(out)
        .startsWith(
            "events: " + events,
            "events on unknown ids: " + unknown,
            "live orders: " + live,
            "open volume: " + volume);
  }

  void assertRefused(String... messageParts) {
    assertThat(out).isEmpty();
    assertThat(status).isEqualTo(2);
    assertThat(err).hasSize(1);
    assertThat(err.getFirst()).contains(messageParts);
  }
}
