package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Jvm;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class NativeAccessTest {
  @ParameterizedTest
  @EnumSource
  void eachTryWithoutAccessNamesTheFlag(Engine engine) throws IOException, InterruptedException {
    assertThat(Jvm.run(List.of("--illegal-native-access=deny"), TwoTries.class, engine.name()))
        .hasSize(2)
        .allMatch(message -> message.contains("--enable-native-access=ALL-UNNAMED"));
  }

  /** Prints the message of each refusal. */
  static final class TwoTries {
    private TwoTries() {}

    static void main(String[] arguments) {
      for (int i = 0; i < 2; i++) {
        try {
          LongMap.builder().engine(Engine.valueOf(arguments[0])).maxBytes(1 << 20).build().close();
        } catch (IllegalCallerException denied) {
          System.out.println(denied.getMessage());
        }
      }
    }
  }
}
