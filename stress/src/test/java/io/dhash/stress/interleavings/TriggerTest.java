package io.dhash.stress.interleavings;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.stress.seam.Layout;
import io.dhash.stress.seam.Stage;
import io.dhash.stress.seam.Theatre;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A fixed threshold on chains would rebuild for ever under a hash that ignores its seed. */
class TriggerTest {
  @RegisterExtension static final Theatre THEATRE = new Theatre();

  @ParameterizedTest
  @MethodSource("io.dhash.stress.Selection#subjects")
  void aHashThatIgnoresItsSeedGetsOneNewSeedAndIsThenReplaced(Subject subject) {
    try (Stage stage = THEATRE.open(subject, Layout.CUSTOM, /* automatic= */ true)) {
      Specimen map = stage.map();
      for (long key = 0; key < 200; key++) {
        map.put(key, key);
        stage.maintain();
      }

      if (subject.changesItsHash()) {
        assertThat(map.stats().floods()).isEqualTo(2);
        assertThat(map.stats().hashName()).isEqualTo("SIPHASH");
      } else {
        // It can only report the flood, ever less often, and grows as any map does.
        assertThat(map.stats().floods()).isBetween(2L, 10L);
        assertThat(map.stats().rebuilds()).isLessThanOrEqualTo(8);
      }
      stage.audit();
    }
  }
}
