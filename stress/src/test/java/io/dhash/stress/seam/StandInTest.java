package io.dhash.stress.seam;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongMap;
import io.dhash.internal.memory.Memory;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The {@code Memory} of the tests must not drift from the library's. */
class StandInTest {
  @Test
  void theStandInComesFirstOnTheClassPath() {
    assertThat(origin(Memory.class)).isEqualTo(origin(Seam.class));
  }

  @Test
  void itHasTheMethodsAndConstantsOfTheRealClass()
      throws IOException, ReflectiveOperationException {
    try (var library = new URLClassLoader(new URL[] {origin(LongMap.class)}, null)) {
      Class<?> real = library.loadClass(Memory.class.getName());

      assertThat(origin(real)).isNotEqualTo(origin(Memory.class));
      assertThat(members(Memory.class)).containsExactlyInAnyOrderElementsOf(members(real));
    }
  }

  private static URL origin(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation();
  }

  private static List<String> members(Class<?> type) throws IllegalAccessException {
    List<String> members = new ArrayList<>();
    for (Method method : type.getMethods()) {
      members.add(method.toString());
    }
    for (Field field : type.getFields()) {
      members.add(field + " = " + field.get(null));
    }
    return members;
  }
}
