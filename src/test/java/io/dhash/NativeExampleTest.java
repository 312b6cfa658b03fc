package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.CTools;
import io.dhash.testing.Child;
import io.dhash.testing.Jvm;
import java.util.List;
import org.junit.jupiter.api.Test;

class NativeExampleTest extends SharedFixture {
  @Test
  void theCProgramPrintsTheFeedHandlersPrices() {
    Child prices =
        keep(new Child(List.of(CTools.build("prices"), file.toString(), "ACME", "NONE")));
    Child feed =
        keep(
            new Child(Jvm.command("native-layout/example/FeedHandler.java", file.toString(), "2")));
    assertThat(feed.finish()).isEmpty();
    assertThat(prices.finish())
        .anyMatch(line -> line.matches("ACME +10\\d\\.\\d\\d / 10\\d\\.\\d\\d +#\\d+"))
        .contains("NONE     no quote")
        .endsWith("the owner has closed the map");
  }
}
