package io.dhash.internal.memory;

import java.util.Optional;

/** Finds the modules of the JDK that the library uses only where the runtime has them. */
public final class OptionalModules {
  private OptionalModules() {}

  /** Whether the library may use the classes of this module, on the class or the module path. */
  public static boolean isReadable(String name) {
    Optional<Module> module = ModuleLayer.boot().findModule(name);
    return module.isPresent() && OptionalModules.class.getModule().canRead(module.get());
  }
}
