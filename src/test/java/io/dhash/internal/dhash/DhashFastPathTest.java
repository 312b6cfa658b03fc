package io.dhash.internal.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import org.junit.jupiter.api.Test;

class DhashFastPathTest {
  /** HotSpot's FreqInlineSize: the most bytes of bytecode in a hot method that it inlines. */
  private static final int LARGEST_INLINED = 325;

  @Test
  void putIsTooLargeToBeInlinedIntoItsCallers() throws IOException {
    try (InputStream bytes = DhashFastPath.class.getResourceAsStream("DhashFastPath.class")) {
      assertThat(ClassFile.of().parse(bytes.readAllBytes()).methods())
          .filteredOn(method -> method.methodName().equalsString("put"))
          .map(method -> method.findAttribute(Attributes.code()).orElseThrow().codeLength())
          .singleElement()
          .satisfies(length -> assertThat(length).isGreaterThan(LARGEST_INLINED));
    }
  }
}
