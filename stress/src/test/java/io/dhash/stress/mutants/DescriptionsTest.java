package io.dhash.stress.mutants;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Fails as soon as a change to the library leaves the description of a mutant behind. */
@Tag("slow")
class DescriptionsTest {
  @ParameterizedTest
  @MethodSource("io.dhash.stress.mutants.Mutant#all")
  void appliesAndCompiles(Mutant mutant, @TempDir Path classes) throws IOException {
    Map<Path, String> changed = mutant.apply(Library.sources());
    Library.compile(changed.keySet(), changed, classes);

    assertThat(classes).isNotEmptyDirectory();
    assertThat(Checks.named(mutant.check())).endsWith("Test");
  }
}
