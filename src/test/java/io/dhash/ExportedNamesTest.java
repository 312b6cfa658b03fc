package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Checks the exported names against their list. Users rely on each, so the list may only gain
 * lines.
 */
class ExportedNamesTest {
  static final Path PROMISED = Path.of("src/test/resources/api/exported.txt");

  @Test
  void theLibraryExportsWhatIsListedAndNothingElse() throws IOException {
    List<String> exported =
        new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                .importPackages("io.dhash")
                .stream()
                .filter(type -> type.getPackageName().equals("io.dhash"))
                .<Class<?>>map(JavaClass::reflect)
                .filter(ExportedNamesTest::isExported)
                .flatMap(ExportedNamesTest::namesOf)
                .map(name -> name.replaceAll("\\b(io\\.dhash|java(\\.[a-z]+)+)\\.(?=[A-Z])", ""))
                .distinct()
                .sorted()
                .toList();
    Files.write(Path.of("target/exported.txt"), exported);

    assertThat(exported)
        .noneMatch(name -> name.contains("internal"))
        .containsExactlyInAnyOrderElementsOf(Files.readAllLines(PROMISED));
  }

  private static boolean isExported(Class<?> type) {
    return type == null
        || (Modifier.isPublic(type.getModifiers()) && isExported(type.getEnclosingClass()));
  }

  private static Stream<String> namesOf(Class<?> type) {
    Stream<String> supertypes =
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Arrays.stream(type.getInterfaces()))
            .filter(parent -> parent != Object.class && isExported(parent))
            .map(parent -> ": " + parent.getName());
    Stream<String> members =
        Stream.of(type.getConstructors(), type.getMethods(), type.getFields())
            .<Member>flatMap(Arrays::stream)
            .filter(member -> isOwn(member, type))
            .map(ExportedNamesTest::describe);
    return Stream.concat(Stream.of(""), Stream.concat(supertypes, members))
        .map(name -> (type.getName() + " " + name).strip());
  }

  /** A member that a class inherits from a non-public class counts as its own. */
  private static boolean isOwn(Member member, Class<?> type) {
    Class<?> declaring = member.getDeclaringClass();
    return declaring == type || (!isExported(declaring) && !isExported(type.getSuperclass()));
  }

  private static String describe(Member member) {
    String modifier = Modifier.isStatic(member.getModifiers()) ? "static " : "";
    if (!(member instanceof Executable executable)) {
      return modifier + member.getName();
    }
    String parameters =
        Arrays.stream(executable.getParameterTypes())
            .map(Class::getTypeName)
            .collect(Collectors.joining(", ", "(", ")"));
    return executable instanceof Method method
        ? modifier + method.getName() + parameters + " " + method.getReturnType().getTypeName()
        : "new" + parameters;
  }
}
