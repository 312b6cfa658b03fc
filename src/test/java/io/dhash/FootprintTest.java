package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Resident memory is a figure of the whole process, so a fresh JVM measures it. */
@EnabledOnOs(OS.LINUX)
@ParameterizedClass
@MethodSource(Variant.ENGINES_AND_FALLBACK)
class FootprintTest {
  private static final int MAPS = 1000;

  @Parameter Variant variant;

  @Test
  void aThousandEmptyMapsTakeAtMost256KibEach() throws IOException, InterruptedException {
    List<String> flags =
        List.of("--enable-native-access=ALL-UNNAMED", "-Ddhash.portable=" + variant.portable());
    long kibibytes =
        Long.parseLong(Jvm.run(flags, ManyMaps.class, variant.engine().name()).getFirst());
    assertThat(kibibytes / MAPS).isBetween(1L, 256L);
  }

  /** Prints by how many KiB the maps have made the process grow. */
  static final class ManyMaps {
    private ManyMaps() {}

    static void main(String[] arguments) throws IOException {
      LongMap.Builder builder = LongMap.builder().engine(Engine.valueOf(arguments[0]));
      builder.build().close();
      long before = residentKibibytes();
      List<LongMap> maps = Stream.generate(builder::build).limit(MAPS).toList();
      maps.forEach(map -> map.get(1));
      System.out.println(residentKibibytes() - before);
      maps.forEach(LongMap::close);
    }

    private static long residentKibibytes() throws IOException {
      String status = Files.readString(Path.of("/proc/self/status"));
      return Long.parseLong(status.replaceAll("(?s).*VmRSS:\\s*(\\d+).*", "$1"));
    }
  }
}
