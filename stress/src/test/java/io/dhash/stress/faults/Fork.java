package io.dhash.stress.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongMap;
import io.dhash.internal.memory.Memory;
import io.dhash.stress.subject.Subject;
import java.io.IOException;
import java.lang.reflect.Method;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;

/** Both ends of {@link Forked}. */
final class Fork implements InvocationInterceptor {
  @Override
  public void interceptTestTemplateMethod(
      Invocation<Void> invocation,
      ReflectiveInvocationContext<Method> call,
      ExtensionContext context)
      throws IOException, InterruptedException {
    invocation.skip();
    Method test = call.getExecutable();
    Java.run(
        "--enable-native-access=ALL-UNNAMED",
        "-Xms" + Forked.FIRST_HEAP_MIB + "m",
        "-Xmx" + test.getAnnotation(Forked.class).maxHeapMib() + "m",
        "-XX:+AlwaysPreTouch",
        "-XX:+UseSerialGC",
        // System.gc() leaves no dead space, and clears the soft caches of method handles.
        "-XX:MarkSweepDeadRatio=0",
        "-XX:SoftRefLRUPolicyMSPerMB=0",
        "-XX:+ExitOnOutOfMemoryError",
        "-Ddhash.stress=" + System.getProperty("dhash.stress", "quick"),
        "--class-path=" + Java.classPath(),
        Fork.class.getName(),
        test.getDeclaringClass().getName(),
        test.getName(),
        ((Subject) call.getArguments().getFirst()).name());
  }

  /** Takes the names of a class, of its test, and of a subject. */
  static void main(String[] names) throws ReflectiveOperationException {
    assertThat(Java.locationOf(Memory.class)).isEqualTo(Java.locationOf(LongMap.class));
    Class<?> type = Class.forName(names[0]);
    type.getDeclaredMethod(names[1], Subject.class)
        .invoke(type.getDeclaredConstructor().newInstance(), Subject.valueOf(names[2]));
  }
}
