package io.dhash.bench.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** However a trace was saved, it gives the same result. */
class SavedFilesTest {
  /** Both traces have 8 events, 2 of them on unknown ids, and leave 3 orders of 750 together. */
  private static final String ACTIONS =
      """
      id,price,volume,action
      1,236.47,100,created
      2,236.47,200,created
      2,236.47,50,changed
      3,236.47,300,changed
      9,236.47,0,deleted
      1,236.47,100,deleted
      4,236.47,1,created
      4,236.47,400,created
      """;

  private static final String LOBSTER =
      """
      34200.01,1,1,100,5853300,1
      34200.02,1,2,200,5853300,-1
      34200.03,2,2,150,5853300,-1
      34200.04,1,3,300,5853300,1
      34200.05,3,9,10,5853300,1
      34200.06,4,8,10,5853300,1
      34200.07,5,1,100,5853300,1
      34200.08,1,1,400,5853300,1
      """;

  @TempDir Path folder;

  static Stream<Named<UnaryOperator<String>>> spellings() {
    return Stream.of(
        Named.of("as is", text -> text),
        Named.of("CRLF", text -> text.replace("\n", "\r\n")),
        Named.of("CR", text -> text.replace('\n', '\r')),
        Named.of("no last newline", String::strip),
        Named.of("semicolons", text -> text.replace(',', ';').replace('.', ',')),
        Named.of("hint", text -> "sep=;\n" + text.replace(',', ';')),
        Named.of("tabs", text -> text.replace(',', '\t')),
        Named.of("upper case", text -> text.toUpperCase(Locale.ROOT)),
        Named.of("padding", text -> text.replaceAll("[^,\n]+", "  $0\u00a0 ")),
        Named.of("quotes", text -> text.replaceAll("[^,\n]+", " \"$0\" ")),
        Named.of("blank rows", text -> "\n,,,\n" + text.replace("\n", "\n\n , ,\n")),
        Named.of("comments", text -> "# from 1, 2 and 3\n" + text + "# end\n"),
        Named.of("extra column", text -> text.replace("\n", ",\"a;b,c\"\n")),
        Named.of("last delimiter", text -> text.replace("\n", ",\n")),
        Named.of("floats", text -> text.replace(",400,", ",4e+02,").replace(",300,", ",300.0,")));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void spelling(UnaryOperator<String> save) throws IOException {
    replay(save.apply(ACTIONS)).assertResult(8, 2, 3, 750);
    replay(save.apply(LOBSTER)).assertResult(8, 2, 3, 750);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-32LE, true",
    "UTF-16LE, false",
    "UTF-16BE, false"
  })
  void encoding(Charset charset, boolean bom) throws IOException {
    for (String text : List.of(ACTIONS, LOBSTER)) {
      byte[] bytes = (bom ? "\ufeff" + text : text).getBytes(charset);
      Invocation.of(folder, bytes).assertResult(8, 2, 3, 750);
      Invocation.of(folder, Invocation.gzip(bytes)).assertResult(8, 2, 3, 750);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "NA", "\"NA\"", "n/a", "#N/A", "<NA>", "NaN", "NULL", "None", "\\N"})
  void aVolumeThatIsNotUsedMayBeMissing(String missing) throws IOException {
    replay(ACTIONS.replace(",100,deleted", "," + missing + ",deleted")).assertResult(8, 2, 3, 750);
    String lobster = LOBSTER.replace(",3,9,10,", ",3,9," + missing + ",");
    replay(lobster.replace(",5,1,100,", ",5,1," + missing + ",")).assertResult(8, 2, 3, 750);
  }

  @Test
  void headers() throws IOException {
    replay(ACTIONS.replaceAll("(?m)^(.*),(.*),(.*),(.*)$", "$4,$3,$1")).assertResult(8, 2, 3, 750);
    replay("Orders, May 2015\n\n" + ACTIONS).assertResult(8, 2, 3, 750);
    replay("Time,Event Type,Order ID,Size,Price,Side\n" + LOBSTER).assertResult(8, 2, 3, 750);
    replay(ACTIONS + "\ufeff" + ACTIONS).assertResult(16, 3, 3, 750);
    replay("id,volume,action\n").assertResult(0, 0, 0, 0);
  }

  @Test
  void lobsterReducesToZeroAndIgnoresHiddenOrdersCrossesAndHalts() throws IOException {
    String more =
        """
        34201,4,2,50,5853300,-1
        34202,2,3,301,5853300,1
        34203,6,-1,900,5853300,-1
        34204,7,0,0,-1,-1
        """;
    replay(LOBSTER + more).assertResult(12, 2, 1, 400);
  }

  @Test
  void theExamplesOfTheManual() throws IOException {
    String page = Files.readString(Path.of("../docs/replay.md"));
    List<String> traces =
        Pattern.compile("(?s)```csv\n(.*?)```")
            .matcher(page)
            .results()
            .map(match -> match.group(1))
            .toList();
    replay(traces.get(0)).assertResult(3, 0, 0, 0);
    replay(traces.get(1)).assertResult(2, 0, 1, 300);
  }

  @Test
  void realBitstampOrders() {
    Invocation run = Invocation.of(bitstampFile());
    run.assertResult(50_414, 209, 185, 161_791_777_680L);
    assertThat(run.out()).last().asString().contains("(price, size, side, time), and agrees");
  }

  /** Skips the calling test if the file is not there. */
  static Path bitstampFile() {
    Path data = Path.of(System.getProperty("dhash.data", "../../shared/data"));
    Path file = data.resolve("bitstamp-orders.csv.gz");
    assumeTrue(Files.exists(file), "set -Ddhash.data to the folder of " + file.getFileName());
    return file;
  }

  private Invocation replay(String text) throws IOException {
    return Invocation.of(folder, text.getBytes(UTF_8));
  }
}
