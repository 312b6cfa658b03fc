package io.dhash.stress.seam;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.CodeElement;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.reflect.AccessFlag;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells the instructions by which threads communicate through the Java heap. */
final class SharedAccesses {
  private static final Pattern CONCURRENT_TYPES =
      Pattern.compile("java/(lang/invoke/VarHandle|util/(concurrent/atomic/.*|Queue|Deque))");

  private final Map<String, List<String>> volatileFields = new ConcurrentHashMap<>();

  boolean includes(CodeElement element) {
    return switch (element) {
      case FieldInstruction field ->
          volatileFields
              .computeIfAbsent(field.owner().asInternalName(), SharedAccesses::volatileFieldsOf)
              .contains(field.name().stringValue());
      case InvokeInstruction call ->
          (call.opcode() == Opcode.INVOKEVIRTUAL || call.opcode() == Opcode.INVOKEINTERFACE)
              && CONCURRENT_TYPES.matcher(call.owner().asInternalName()).matches();
      default -> false;
    };
  }

  /** From the class file, since the class itself may be the one that is being loaded. */
  private static List<String> volatileFieldsOf(String owner) {
    try (InputStream file = ClassLoader.getSystemResourceAsStream(owner + ".class")) {
      ClassModel type = ClassFile.of().parse(file.readAllBytes());
      Stream<String> own =
          type.fields().stream()
              .filter(field -> field.flags().has(AccessFlag.VOLATILE))
              .map(field -> field.fieldName().stringValue());
      // An instruction names the class through which it reaches a field, which may be inherited.
      Stream<String> inherited =
          type.superclass().stream()
              .flatMap(parent -> volatileFieldsOf(parent.asInternalName()).stream());
      return Stream.concat(own, inherited).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
