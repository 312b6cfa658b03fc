package io.dhash.compat;

import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.stream.Stream;

/**
 * Calls every method of the generated client with zeros and nulls. The JVM links a call before it
 * looks at the receiver, so a member that is gone throws a {@link LinkageError}, and one that is
 * there at most an exception.
 */
final class ClientRunner {
  private ClientRunner() {}

  static void main(String[] unused) throws ReflectiveOperationException {
    Method[] uses = Class.forName("Client").getDeclaredMethods();
    int broken = 0;
    for (Method use : uses) {
      Object[] zeros =
          Stream.of(use.getParameterTypes())
              .map(type -> Array.get(Array.newInstance(type, 1), 0))
              .toArray();
      try {
        use.invoke(null, zeros);
      } catch (InvocationTargetException thrown) {
        if (thrown.getCause() instanceof LinkageError error) {
          System.out.println(error);
          broken++;
        }
      }
    }
    System.out.println(broken + " of " + uses.length + " uses do not link");
    System.exit(broken == 0 && uses.length > 0 ? 0 : 1);
  }
}
