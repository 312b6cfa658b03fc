package io.dhash.stress.subject;

import io.dhash.Engine;
import java.util.function.Function;

/** Every map and engine. One line here puts another through all the suites. */
public enum Subject {
  LONG_DHASH(setup -> new LongSpecimen(Engine.DHASH, setup)),
  LONG_FLAT(setup -> new LongSpecimen(Engine.FLAT, setup)),
  BYTES_DHASH(BytesSpecimen::open);

  @SuppressWarnings("ImmutableEnumChecker") // The factories hold no state.
  private final Function<Setup, Specimen> factory;

  Subject(Function<Setup, Specimen> factory) {
    this.factory = factory;
  }

  public Specimen open(Setup setup) {
    return factory.apply(setup);
  }
}
