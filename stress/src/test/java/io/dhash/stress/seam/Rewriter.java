package io.dhash.stress.seam;

import io.dhash.stress.torture.checker.CheckingMode;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import net.bytebuddy.agent.ByteBuddyAgent;

/** While this is open, the library's classes in this JVM call the {@link Substitutes}. */
final class Rewriter implements ClassFileTransformer, AutoCloseable {
  /** The internals, and the one public class that takes part in a protocol. */
  private static final Pattern LIBRARY = Pattern.compile("io/dhash/(internal/|LongMap).*");

  private static final ClassDesc SUBSTITUTES = ClassDesc.of(Substitutes.class.getName());

  private static final Set<String> REPLACED =
      Set.of(
          "java/lang/System.nanoTime()J",
          "java/util/concurrent/locks/LockSupport.parkNanos(J)V",
          "java/util/concurrent/ThreadLocalRandom.nextInt(I)I",
          "io/dhash/internal/hash/Seeds.next()J",
          "io/dhash/internal/reclaim/Validator.permitsReads(J)Z",
          "io/dhash/internal/memory/Region.staysReadable()Z");

  private final Instrumentation instrumentation = ByteBuddyAgent.install();
  private final SharedAccesses shared = new SharedAccesses();
  private final Map<Class<?>, byte[]> checkedCode = new HashMap<>();

  /** Reloading a class would drop the hooks of the checking mode, so this builds on its code. */
  Rewriter(CheckingMode mode) {
    mode.rewrittenClasses().forEach((type, code) -> checkedCode.put(type, code.make().getBytes()));
    instrumentation.addTransformer(this, /* canRetransform= */ true);
    reloadLibrary();
  }

  @Override
  public byte[] transform(
      ClassLoader loader, String name, Class<?> type, ProtectionDomain domain, byte[] bytes) {
    if (name == null || !LIBRARY.matcher(name).matches()) {
      return null;
    }
    ClassFile files = ClassFile.of();
    return files.transformClass(
        files.parse(checkedCode.getOrDefault(type, bytes)),
        ClassTransform.transformingMethodBodies(this::rewrite));
  }

  @Override
  public void close() {
    instrumentation.removeTransformer(this);
    reloadLibrary();
  }

  private void rewrite(CodeBuilder code, CodeElement element) {
    if (shared.includes(element)) {
      code.invokestatic(SUBSTITUTES, "beforeHeapAccess", ConstantDescs.MTD_void);
    }
    if (element instanceof InvokeInstruction call
        && REPLACED.contains(call.owner().asInternalName() + "." + call.name() + call.type())) {
      MethodTypeDesc type = call.typeSymbol();
      if (call.opcode() != Opcode.INVOKESTATIC) {
        type = type.insertParameterTypes(0, call.owner().asSymbol());
      }
      code.invokestatic(SUBSTITUTES, call.name().stringValue(), type);
    } else {
      code.with(element);
    }
  }

  private void reloadLibrary() {
    try {
      instrumentation.retransformClasses(
          Arrays.stream(instrumentation.getAllLoadedClasses())
              .filter(type -> LIBRARY.matcher(type.getName().replace('.', '/')).matches())
              .filter(instrumentation::isModifiableClass)
              .toArray(Class<?>[]::new));
    } catch (UnmodifiableClassException e) {
      throw new LinkageError("the library cannot be rewritten", e);
    }
  }
}
