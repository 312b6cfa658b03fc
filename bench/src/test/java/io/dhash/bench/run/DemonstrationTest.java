package io.dhash.bench.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.bench.store.FaultyStore;
import io.dhash.bench.store.Store;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemonstrationTest {
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private final PrintStream out = new PrintStream(printed, true, UTF_8);

  @Test
  void theGeneratedStreamKeepsItsBookFull() {
    Verdict verdict = new GeneratedReplay(10_000).run(out);
    assertThat(verdict.events()).isEqualTo(40_000);
    assertThat(verdict.liveOrders()).isBetween(9_000L, 11_000L);
    assertThat(printed.toString(UTF_8))
        .contains("p99.9", "dhash ", "dhash flat", "ConcurrentHashMap ", "whole orders ");
  }

  @Test
  void theFloodIsDetectedAndEnds() {
    Flood.Recovery recovery = new Flood(2_000, 300).run(out);
    assertThat(recovery.end().floods()).isPositive();
    assertThat(recovery.end().size()).isEqualTo(2_300);
    assertThat(recovery.end().longestChain()).isLessThan(24);
  }

  @Test
  void thePeersKeysCollideToo() {
    assertThat(Arrays.stream(Collisions.forHashCode(50)).distinct().map(Long::hashCode))
        .hasSize(50)
        .containsOnly(0L);
  }

  @Test
  void aDisagreementIsFound(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("t"), "id,volume,action\n7,5,created\n");
    assertThatThrownBy(() -> replay(file, new FaultyStore(-1, 0)))
        .hasMessageContaining("disagree on order 7");
    assertThatThrownBy(() -> replay(file, new FaultyStore(0, 1)))
        .hasMessageContaining("disagree on the number of live orders");
    Files.writeString(file, "id,volume,action\n7,5,created\n7,,deleted\n");
    assertThatThrownBy(() -> replay(file, new FaultyStore(-1, 0)))
        .hasMessageContaining("disagree on line 3");
  }

  private static void replay(Path file, Store peer) {
    try (RecordBook records = new RecordBook()) {
      FileReplay.replay(file, peer, records);
    }
  }
}
