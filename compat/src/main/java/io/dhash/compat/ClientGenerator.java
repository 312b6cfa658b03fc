package io.dhash.compat;

import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Prints the source of a class {@code Client} with one method for each use of an exported type: a
 * call of each constructor and method, a read of each field, and a conversion to each public
 * supertype. Inherited members count. An instance of this class writes the uses of one type.
 */
final class ClientGenerator {
  /** A simple name, as a type variable has. */
  private static final Pattern NAME = Pattern.compile("(?<![\\w.$])\\w+(?![\\w.$])");

  private final Class<?> type;

  /** The type with its own variables, as in {@code Codec<T>}. */
  private final String self;

  /** What the variables of its supertypes stand for, by their names. */
  private final Map<String, String> bindings = new HashMap<>();

  private final List<String> uses = new ArrayList<>();

  private ClientGenerator(Class<?> type) {
    this.type = type;
    this.self =
        type.getName() + inBrackets(Stream.of(type.getTypeParameters()).map(Type::getTypeName));
  }

  /** Takes the released jar, which must be on the class path too. */
  static void main(String[] arguments) throws IOException, ClassNotFoundException {
    System.out.println("@SuppressWarnings(\"unchecked\") public class Client {");
    int count = 0;
    try (JarFile jar = new JarFile(arguments[0])) {
      for (String entry : jar.stream().map(JarEntry::getName).sorted().toList()) {
        String name = entry.replace('/', '.').replaceFirst("\\.class$", "");
        if (isInExportedPackage(name) && isPublic(Class.forName(name))) {
          for (String use : new ClientGenerator(Class.forName(name)).uses()) {
            System.out.println(use.replace('$', '.').replace("#", "use" + count++));
          }
        }
      }
    }
    System.out.println("}");
  }

  static boolean isInExportedPackage(String className) {
    return className.matches("io\\.dhash\\.[\\w$]+");
  }

  private static boolean isPublic(Class<?> type) {
    return Modifier.isPublic(type.getModifiers())
        && (type.getEnclosingClass() == null || isPublic(type.getEnclosingClass()));
  }

  /** Each use is a method, with "#" in place of its name. */
  private List<String> uses() {
    convertToSupertypesOf(type);
    for (Field field : type.getFields()) {
      String owner = Modifier.isStatic(field.getModifiers()) ? type.getName() : "self";
      add(
          List.of(),
          nameOf(field.getGenericType()),
          "",
          "return " + owner + "." + field.getName() + ";");
    }
    Stream.of(type.getConstructors())
        .forEach(made -> call(made, "new " + type.getName(), type.getName()));
    for (Method method : type.getMethods()) {
      if (isPromised(method)) {
        String owner = Modifier.isStatic(method.getModifiers()) ? type.getName() : "self";
        call(method, owner + "." + method.getName(), nameOf(method.getGenericReturnType()));
      }
    }
    return uses;
  }

  /**
   * The JDK answers for its own methods. A bridge counts, since the compiler makes one for a method
   * that a public class inherits from a hidden one, and reflection then shows only the bridge.
   */
  private boolean isPromised(Method method) {
    return !method.getDeclaringClass().getName().startsWith("java.")
        && (!method.isBridge() || !isPublic(method.getDeclaringClass().getSuperclass()));
  }

  private void convertToSupertypesOf(Class<?> subtype) {
    List<Type> parents = new ArrayList<>(List.of(subtype.getGenericInterfaces()));
    Stream.ofNullable(subtype.getGenericSuperclass()).forEach(parents::add);
    for (Type parent : parents) {
      Class<?> raw = (Class<?>) (parent instanceof ParameterizedType p ? p.getRawType() : parent);
      if (isPublic(raw)) {
        add(List.of(), nameOf(parent), "", "return self;");
      }
      if (parent instanceof ParameterizedType generic) {
        List<String> actual =
            Stream.of(generic.getActualTypeArguments()).map(this::nameOf).toList();
        for (int i = 0; i < actual.size(); i++) {
          bindings.put(raw.getTypeParameters()[i].getName(), actual.get(i));
        }
      }
      convertToSupertypesOf(raw);
    }
  }

  /** Checked exceptions are caught, so that neither one more nor one fewer compiles. */
  private void call(Executable target, String callee, String result) {
    Type[] types = target.getGenericParameterTypes();
    List<String> names = IntStream.range(0, types.length).mapToObj(i -> "p" + i).toList();
    String parameters =
        IntStream.range(0, types.length)
            .mapToObj(i -> ", " + nameOf(types[i]) + " " + names.get(i))
            .collect(Collectors.joining());
    String body =
        (result.equals("void") ? "" : "return ") + callee + "(" + String.join(", ", names) + ");";
    for (Class<?> thrown : target.getExceptionTypes()) {
      body =
          "try { %s } catch (%s e) { throw new RuntimeException(e); }"
              .formatted(body, thrown.getName());
    }
    add(List.of(target.getTypeParameters()), result, parameters, body);
  }

  /** A variable of a static method may have the name of one of the type's, and then serves both. */
  private void add(List<TypeVariable<?>> variables, String result, String parameters, String body) {
    Stream<String> declared =
        Stream.concat(Stream.of(type.getTypeParameters()), variables.stream())
            .map(this::declare)
            .distinct();
    uses.add(
        "  public static %s %s #(%s self%s) { %s }"
            .formatted(inBrackets(declared), result, self, parameters, body));
  }

  private String declare(TypeVariable<?> variable) {
    return Stream.of(variable.getBounds())
        .map(this::nameOf)
        .collect(Collectors.joining(" & ", variable.getName() + " extends ", ""));
  }

  private String nameOf(Type used) {
    return NAME.matcher(used.getTypeName())
        .replaceAll(
            name -> Matcher.quoteReplacement(bindings.getOrDefault(name.group(), name.group())));
  }

  private static String inBrackets(Stream<String> names) {
    String list = names.collect(Collectors.joining(", "));
    return list.isEmpty() ? "" : "<" + list + ">";
  }
}
