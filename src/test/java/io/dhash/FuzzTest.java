package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.layout.Layout.Header;
import io.dhash.internal.layout.Layout.Table;
import io.dhash.testing.CTools;
import io.dhash.testing.Child;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Runs fuzz.c on the golden files. {@code -Ddhash.fuzz.rounds} and {@code -Ddhash.fuzz.seed} vary
 * the run.
 */
class FuzzTest extends SharedFixture {
  @ParameterizedTest
  @CsvSource({"longs, true", "longs, false", "bytes, false", "records, true", "records, false"})
  void theCReaderStaysInsideADamagedRegion(String kind, boolean inRebuild) throws IOException {
    String fuzzer = CTools.build("fuzz");
    Image image = keep(new Image(kind, file));
    if (!inRebuild) {
      // Skip to the new table. That loses the keys that have yet to move, but enables the fast
      // path.
      long table = image.get(Header.CURRENT_TABLE);
      long next = image.get(table + Table.NEXT);
      image.set(Header.CURRENT_TABLE, next == 0 ? table : next);
    }
    String rounds = System.getProperty("dhash.fuzz.rounds", "200000");
    String seed = System.getProperty("dhash.fuzz.seed", "1");
    List<String> counts = keep(new Child(List.of(fuzzer, file.toString(), rounds, seed))).finish();
    assertThat(String.join("\n", counts))
        .contains("success", "absent", "damaged", "not the file", "version", "user-defined hash");
  }
}
