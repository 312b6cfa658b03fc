package io.dhash.bench.bytes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.dhash.bench.probe.Metric;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BytesWorkloadTest {
  @ParameterizedTest
  @EnumSource(names = {"DHASH_BYTES", "DHASH_BYTES_PLAIN"})
  void aMissingOrTornValueFailsTheRun(BytesContender contender) {
    try (BlobStore store = contender.open(0);
        BlobStore.Client client = store.client()) {
      Blobs blobs = new Blobs();
      int[] steps = {Blobs.writeOf(6), Blobs.writeOf(7), 7, 8};
      blobs.play(client, steps, 0, 3);
      assertThatIllegalStateException().isThrownBy(() -> blobs.play(client, steps, 3, 4));
      ((DhashBlobs) store).map.forEach((key, value) -> client.put(key, torn(value)));
      assertThatIllegalStateException().isThrownBy(() -> blobs.play(client, steps, 2, 3));
    }
  }

  private static byte[] torn(byte[] value) {
    value[0]++;
    return value;
  }

  /** Among 10,000 items, the first has a share of 1 / zeta = 9.8%. */
  @Test
  void theMostPopularIndexHasItsShare() {
    Zipfian zipfian = new Zipfian(10_000);
    SplittableRandom random = new SplittableRandom(1);
    int[] draws = new int[10_000];
    for (int i = 0; i < 100_000; i++) {
      draws[zipfian.next(random)]++;
    }
    assertThat(Arrays.stream(draws).max().orElseThrow()).isBetween(9300, 10_300);
  }

  @Test
  void theSnapshotProbeTimesAllThreeSteps() {
    assertThat(BytesProbes.snapshot(1000))
        .containsOnlyKeys(Metric.SAVE, Metric.LOAD, Metric.FILE_COPY);
  }
}
