package io.dhash.compat;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.cmp.JarArchiveComparatorOptions.OverrideCompatibilityChange;
import japicmp.config.Options;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibilityChangeType;
import japicmp.model.JApiSemanticVersionLevel;
import japicmp.output.OutputFilter;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import javassist.CtClass;
import javassist.Modifier;
import javassist.NotFoundException;

/** Fails if japicmp finds a binary or source incompatibility in the exported package. */
final class ApiComparison {
  private ApiComparison() {}

  /** Takes the released jar and today's. Their dependencies must be on the class path. */
  static void main(String[] jars) {
    Options options = Options.newDefault();
    options.setOutputOnlyModifications(true);
    options.setOldArchives(List.of(new JApiCmpArchive(new File(jars[0]), "released")));
    options.setNewArchives(List.of(new JApiCmpArchive(new File(jars[1]), "today")));
    JarArchiveComparatorOptions comparison = JarArchiveComparatorOptions.of(options);
    // A superclass that is not public is no promise, but japicmp reports its loss. The generated
    // client checks the public supertypes, and every member that is inherited.
    for (JApiCompatibilityChangeType change :
        List.of(
            JApiCompatibilityChangeType.SUPERCLASS_REMOVED,
            JApiCompatibilityChangeType.SUPERCLASS_MODIFIED_INCOMPATIBLE)) {
      comparison.addOverrideCompatibilityChange(
          new OverrideCompatibilityChange(change, true, true, JApiSemanticVersionLevel.PATCH));
    }

    List<JApiClass> exported =
        new JarArchiveComparator(comparison)
            .compare(options.getOldArchives(), options.getNewArchives()).stream()
                .filter(type -> ClientGenerator.isInExportedPackage(type.getFullyQualifiedName()))
                .filter(type -> type.getOldClass().filter(ApiComparison::isPublic).isPresent())
                .toList();
    if (exported.isEmpty()) {
      throw new IllegalStateException("japicmp found no exported class");
    }
    List<JApiClass> broken = new ArrayList<>(exported);
    // This drops the members that are neither public nor protected, which would otherwise count.
    new OutputFilter(options).filter(broken);
    broken.removeIf(type -> type.isBinaryCompatible() && type.isSourceCompatible());
    if (!broken.isEmpty()) {
      System.out.println(new StdoutOutputGenerator(options, broken).generate());
      System.exit(1);
    }
  }

  /** japicmp also compares a public type inside a hidden one, which no user can name. */
  private static boolean isPublic(CtClass type) {
    try {
      CtClass outer = type.getDeclaringClass();
      return Modifier.isPublic(type.getModifiers()) && (outer == null || isPublic(outer));
    } catch (NotFoundException e) {
      throw new IllegalStateException("the released jar lacks a class", e);
    }
  }
}
