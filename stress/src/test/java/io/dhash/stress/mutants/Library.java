package io.dhash.stress.mutants;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Compiles changed copies of the library's sources. The files themselves stay as they are. */
final class Library {
  /** Surefire sets this to the real one, even where it starts the JVM from a manifest. */
  static final String CLASS_PATH = System.getProperty("java.class.path");

  private static final Path SOURCES = Path.of("../src/main/java");
  private static final Path STAND_INS = Path.of("src/test/java");

  private Library() {}

  /** All but those for which the tests have a stand-in, which must stay in front. */
  static List<Path> sources() throws IOException {
    try (Stream<Path> files = Files.walk(SOURCES)) {
      return files
          .filter(file -> file.getFileName().toString().matches("\\w+\\.java"))
          .filter(file -> !Files.exists(STAND_INS.resolve(SOURCES.relativize(file))))
          .toList();
    }
  }

  /** Compiles {@code files}, taking the text of some from {@code changed}. */
  static void compile(Iterable<Path> files, Map<Path, String> changed, Path output)
      throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    List<JavaFileObject> units = new ArrayList<>();
    for (Path file : files) {
      String text = changed.containsKey(file) ? changed.get(file) : Files.readString(file);
      units.add(SimpleJavaFileObject.forSource(file.toUri(), text));
    }
    StringWriter messages = new StringWriter();
    List<String> options = List.of("-g", "-proc:none", "-cp", CLASS_PATH, "-d", output.toString());
    try (StandardJavaFileManager manager = compiler.getStandardFileManager(null, null, null)) {
      if (!compiler.getTask(messages, manager, null, options, null, units).call()) {
        throw new IllegalStateException("the mutant does not compile:\n" + messages);
      }
    }
  }
}
