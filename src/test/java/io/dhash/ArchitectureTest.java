package io.dhash;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.dhash.internal.memory.FileView;
import io.dhash.internal.memory.Memory;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** A package may use those after it. The three before the last use only that one. */
  private static final List<String> LAYERS =
      List.of(
          "io.dhash",
          "io.dhash.internal.share",
          "io.dhash.internal.snapshot",
          "io.dhash.internal.bytes",
          "io.dhash.internal.flat",
          "io.dhash.internal.relativistic",
          "io.dhash.internal.table",
          "io.dhash.internal.engine",
          "io.dhash.internal.reclaim",
          "io.dhash.internal.maintenance",
          "io.dhash.internal.memory",
          "io.dhash.internal.hash",
          "io.dhash.internal.layout");

  private static final int FIRST_FOUNDATION = LAYERS.size() - 4;

  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.dhash");

  @Test
  void everyClassIsInALayer() {
    classes().should().resideInAnyPackage(LAYERS.toArray(String[]::new)).check(LIBRARY);
  }

  @Test
  void layersPointOneWay() {
    for (int i = 1; i < LAYERS.size(); i++) {
      List<String> forbidden =
          new ArrayList<>(i < FIRST_FOUNDATION ? LAYERS.subList(0, i) : LAYERS);
      forbidden.removeAll(List.of(LAYERS.get(i), LAYERS.getLast()));
      noClasses()
          .that()
          .resideInAPackage(LAYERS.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(forbidden.toArray(String[]::new))
          .check(LIBRARY);
    }
  }

  /** A map of bytes takes segments from its users, and lends them some. Sharing has upcalls. */
  @Test
  void theForeignApiStaysInTheMemoryPackage() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            Memory.class.getPackageName(), "io.dhash.internal.bytes", "io.dhash.internal.share")
        .and()
        .haveNameNotMatching(
            "io.dhash.(Bytes|Segment)(Operations|Arguments)|io.dhash.(ValueView|NativeWrites)")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("java.lang.foreign")
        .check(LIBRARY);
  }

  /**
   * The model checker replaces that one class, and would not see an access from any other. The
   * other two touch a system call's results and another process's map.
   */
  @Test
  void onlyMemoryReadsAndWritesWords() {
    List<String> accessors =
        LIBRARY.stream()
            .flatMap(type -> type.getMethodCallsFromSelf().stream())
            .filter(call -> call.getTargetOwner().getPackageName().equals("java.lang.foreign"))
            .filter(
                call ->
                    call.getName().matches("[gs]et.*|.*[vV]arHandle|.*ElementHandle|asByteBuffer"))
            .map(call -> call.getOriginOwner().getName())
            .toList();
    assertThat(accessors)
        .containsOnly(
            Memory.class.getName(), FileView.class.getName(), "io.dhash.internal.memory.Libc");
  }

  @Test
  void nothingUsesTheJdksInternals() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("sun..", "jdk.internal..")
        .check(LIBRARY);
  }
}
