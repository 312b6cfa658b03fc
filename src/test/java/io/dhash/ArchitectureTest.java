package io.dhash;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.memory.FileView;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.records.OptimisticReads;
import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.constantpool.PoolEntry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /**
   * The table of docs/internals/design.md. A package may use those in later rows, and none in its
   * own.
   */
  private static final List<Set<String>> LAYERS =
      List.of(
          Set.of("io.dhash"),
          Set.of("view"),
          Set.of("map"),
          Set.of("share"),
          Set.of("bytes", "records", "snapshot"),
          Set.of("dhash", "flat", "relativistic"),
          Set.of("chain"),
          Set.of("engine"),
          Set.of("rebuild", "iteration"),
          Set.of("table"),
          Set.of("alloc"),
          Set.of("reclaim", "monitor"),
          Set.of("maintenance", "hash", "memory", "schema"),
          Set.of("layout"));

  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.dhash");

  @Test
  void theLayersAreThePackages() {
    assertThat(LIBRARY.stream().map(type -> packageOf(type.getName())))
        .hasSameElementsAs(LAYERS.stream().flatMap(Set::stream).toList());
  }

  @Test
  void layersPointOneWay() throws IOException {
    List<String> upward = new ArrayList<>();
    for (JavaClass type : LIBRARY) {
      String own = packageOf(type.getName());
      for (String used : packagesUsedBy(type)) {
        if (!used.equals(own) && depthOf(used) <= depthOf(own)) {
          upward.add(type.getName() + " uses " + used);
        }
      }
    }
    assertThat(upward).isEmpty();
  }

  @Test
  void aConstantCountsAsAUse() throws IOException {
    assertThat(packagesUsedBy(LIBRARY.get(Hasher.class))).contains("layout");
  }

  /**
   * Also reads the class's constant pool. ArchUnit misses the use of a constant that the compiler
   * has inlined, but the class that declares it is still in the pool.
   */
  private static List<String> packagesUsedBy(JavaClass type) throws IOException {
    List<String> names = new ArrayList<>();
    type.getDirectDependenciesFromSelf().forEach(use -> names.add(use.getTargetClass().getName()));
    Path file = Path.of(type.getSource().orElseThrow().getUri());
    for (PoolEntry entry : ClassFile.of().parse(file).constantPool()) {
      if (entry instanceof ClassEntry named) {
        names.add(named.asInternalName().replace('/', '.'));
      }
    }
    return names.stream()
        .filter(name -> name.startsWith("io.dhash."))
        .map(ArchitectureTest::packageOf)
        .distinct()
        .toList();
  }

  private static String packageOf(String className) {
    return className.substring(0, className.lastIndexOf('.')).replace("io.dhash.internal.", "");
  }

  private static int depthOf(String name) {
    return (int) LAYERS.stream().takeWhile(layer -> !layer.contains(name)).count();
  }

  /**
   * The exceptions: maps of bytes and of records take segments from users and lend them some, a
   * schema comes from a layout, and sharing needs upcalls.
   */
  @Test
  void theForeignApiStaysInTheMemoryPackage() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            Memory.class.getPackageName(),
            "io.dhash.internal.bytes",
            "io.dhash.internal.records",
            "io.dhash.internal.schema",
            "io.dhash.internal.share")
        .and()
        .haveNameNotMatching(
            "io.dhash.(BytesOperations|ValueView|internal.map.(BufferChecks|NativeWrites))")
        .and()
        .haveNameNotMatching(
            "io.dhash.(Record.*|internal.(map|view).Record.*|internal.map.Snapshot(Loader|Saver.Structs))")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("java.lang.foreign")
        .check(LIBRARY);
  }

  /**
   * The model checker replaces {@link Memory}, and would not see an access made by any other class.
   * {@code Libc} touches only the results of system calls, {@link FileView} only another process's
   * map, and {@link OptimisticReads} only the segment of its caller.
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
            Memory.class.getName(),
            FileView.class.getName(),
            OptimisticReads.class.getName(),
            "io.dhash.internal.memory.Libc");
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
