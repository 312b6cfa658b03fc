package io.dhash.bench.real;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.util.Objects;

/** Builds call stacks out of copies of {@link Relay}. */
final class Layers {
  private Layers() {}

  /** Returns the first of {@code depth} layers, which share no method with any others. */
  static Layer stack(int depth) {
    try (InputStream in = Layers.class.getResourceAsStream("Relay.class")) {
      byte[] code = Objects.requireNonNull(in).readAllBytes();
      Lookup here = MethodHandles.lookup();
      Layer top = instanceOf(here.defineHiddenClass(code, true));
      for (int i = 1; i < depth; i++) {
        top = instanceOf(here.defineHiddenClassWithClassData(code, top, true));
      }
      return top;
    } catch (IOException | ReflectiveOperationException e) {
      throw new LinkageError("cannot copy the class Relay", e);
    }
  }

  private static Layer instanceOf(Lookup copy) throws ReflectiveOperationException {
    return (Layer) copy.lookupClass().getDeclaredConstructor().newInstance();
  }
}
