package io.dhash.bench.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadFilesTest {
  private static final String HEADER = "id,volume,action\n";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x,5,created                   | id "x" is not a number
          ,5,created                    | id is empty
          2,,created                    | volume is empty
          2,NA,changed                  | volume "NA" stands for a missing value
          NA,NA,deleted                 | id "NA" is not a number
          total,5,created               | id "total" is not a number
          Total,10,                     | "Total,10," looks like a row of totals; delete it
          ,Grand total:,10              | looks like a row of totals
          SUM,10                        | looks like a row of totals
          -,BTC,-                       | "-,BTC,-" looks like a row of units
          ,[1e-8 BTC],                  | looks like a row of units
          2,-5,changed                  | volume "-5" is negative
          2,0.5,created                 | is not a whole number
          2,5,traded                    | action "traded" is not created, changed or deleted
          2,5                           | found 2 field(s), but the header has 3
          2,5,created,6                 | found 4 field(s)
          2,"5,created                  | a quote is not closed
          2,9223372036854775807,created | the open volume overflows
          2,9223372036854775808,created | does not fit
          """)
  void badRowUnderAHeader(String row, String problem) throws IOException {
    replay("\n" + HEADER + "1,5,created\r\n\n" + row + "\n3,5,created\n")
        .assertRefused("line 5: ", problem);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1.5,8,2,5,100,1     | type "8" is not a LOBSTER event type
          1.5,1,2,five,100,1  | size "five" is not a number
          noon,1,2,5,100,1    | time "noon" is not a number
          1.5,1,2,5,cheap,1   | price "cheap" is not a number
          1.5,1,2,5,000,100,1 | side "100" is not 1 or -1
          1.5,1,2,5           | time, type, id, size, price, side
          garbage             | time, type, id, size, price, side
          """)
  void badLobsterRow(String row, String problem) throws IOException {
    String good = "1.0,1,1,5,100,1\n";
    replay(row + "\n" + good).assertRefused("line 1: ", problem);
    replay("\n" + good + row).assertRefused("line 3: ", problem);
  }

  @Test
  void titlesTotalsAndUnitsInALobsterFile() throws IOException {
    String good = "1.0,1,1,5,100,1\n";
    replay("AAPL, June\n" + good).assertRefused("line 1: ", "if that is a title");
    replay(good + "Total,,,5,100,\n").assertRefused("line 2: ", "a row of totals");
    replay("time,type,id,size,price,side\ns,,,shares,USD,\n" + good)
        .assertRefused("line 2: ", "a row of units");
  }

  @Test
  void linesInsideQuotesCount() throws IOException {
    replay("id,volume,action,note\n1,5,created,\"a\nb\"\n\"x\ny\",5,created,\n")
        .assertRefused("line 4: id \"x y\"");
  }

  @Test
  void badHeader() throws IOException {
    replay("id,qty,action\n1,5,created\n").assertRefused("line 1: ", "no column named volume");
    replay("id,volume,ID,action\n").assertRefused("line 1: ", "two columns named id");
    replay("1,5,created\n" + HEADER).assertRefused("line 1: expected a header");
  }

  @Test
  void noTrace() throws IOException {
    Invocation.of(folder.resolve("absent.csv")).assertRefused("absent.csv: no such file");
    Invocation.of(folder).assertRefused("a folder");
    replay("").assertRefused("the file is empty");
    replay("\ufeff\n \n").assertRefused("the file is empty");
    replay("PK\u0003\u0004....").assertRefused("a spreadsheet");
    replay("\0\0\0\0").assertRefused("not a text file");
  }

  @Test
  void damagedGzip() throws IOException {
    String rows =
        IntStream.range(0, 9000).mapToObj(id -> id + ",5,created\n").collect(Collectors.joining());
    byte[] whole = Invocation.gzip((HEADER + rows).getBytes(UTF_8));
    for (int length : new int[] {2, 12, whole.length / 2, whole.length - 1}) {
      Invocation.of(folder, Arrays.copyOf(whole, length)).assertRefused("line ", "cut short");
    }
    whole[whole.length - 5]++;
    Invocation.of(folder, whole).assertRefused("line ", "damaged");
  }

  private Invocation replay(String text) throws IOException {
    return Invocation.of(folder, text.getBytes(UTF_8));
  }
}
