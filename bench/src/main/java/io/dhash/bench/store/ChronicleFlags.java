package io.dhash.bench.store;

import java.util.List;

/** What a JVM needs to run Chronicle Map. Loading this class loads nothing of Chronicle's. */
public final class ChronicleFlags {
  public static final String NO_ANALYTICS = "chronicle.analytics.disable";

  public static final List<String> ALL =
      List.of(
          "-D" + NO_ANALYTICS + "=true",
          "-Dchronicle.announcer.disable=true",
          "-Dslf4j.internal.verbosity=ERROR",
          // Chronicle's own advice for production: no checks of which thread owns a resource.
          "-Ddisable.single.threaded.check=true",
          "-Djvm.resource.tracing=false",
          "--add-exports=java.base/jdk.internal.misc=ALL-UNNAMED",
          "--add-exports=java.base/jdk.internal.ref=ALL-UNNAMED",
          "--add-exports=java.base/sun.nio.ch=ALL-UNNAMED",
          "--add-exports=jdk.compiler/com.sun.tools.javac.file=ALL-UNNAMED",
          "--add-opens=jdk.compiler/com.sun.tools.javac=ALL-UNNAMED",
          "--add-opens=java.base/java.io=ALL-UNNAMED",
          "--add-opens=java.base/java.lang=ALL-UNNAMED",
          "--add-opens=java.base/java.lang.reflect=ALL-UNNAMED",
          "--add-opens=java.base/java.util=ALL-UNNAMED",
          "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED");

  private ChronicleFlags() {}
}
