package io.dhash.stress.faults;

import static io.dhash.stress.faults.Drills.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongMap;
import io.dhash.stress.subject.Subject;
import java.io.File;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.agrona.concurrent.Agent;

class DeploymentFaultsTest {
  private static final String LIBRARY = pathOf(LongMap.class, Agent.class);
  private static final String APPLICATION = pathOf(Subject.class, Application.class);

  /** JVM flags: OpenGrok 4417 and JCTools 395. The output includes stderr. */
  @CommonFault
  void oneFlagSufficesOnTheClassPath(Subject subject) throws IOException, InterruptedException {
    String output =
        Java.run(
            "--enable-native-access=ALL-UNNAMED",
            "--class-path=" + LIBRARY + File.pathSeparator + APPLICATION,
            Application.class.getName(),
            subject.name());
    assertThat(output).isEqualTo("null 40000");
  }

  /** {@code --add-modules} stands for the {@code requires} of an application that is a module. */
  @CommonFault
  void oneFlagSufficesOnTheModulePath(Subject subject) throws IOException, InterruptedException {
    String output =
        Java.run(
            "--enable-native-access=io.dhash",
            "--module-path=" + LIBRARY,
            "--add-modules=io.dhash",
            "--class-path=" + APPLICATION,
            Application.class.getName(),
            subject.name());
    assertThat(output).isEqualTo("io.dhash 40000");
  }

  /** Class loader leak: OpenGrok 2586. */
  @CommonFault
  @Forked
  void afterTheLastCloseNoThreadRemainsAndTheLoaderCanGo(Subject subject) throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    WeakReference<ClassLoader> loader = runInOwnLoader(subject);
    assertThat(Thread.getAllStackTraces().keySet()).isSubsetOf(before);
    eventually(
        () -> {
          System.gc();
          assertThat(loader.get()).isNull();
        });
  }

  @SuppressWarnings("unchecked")
  private static WeakReference<ClassLoader> runInOwnLoader(Subject subject) throws Exception {
    List<URL> urls = new ArrayList<>();
    for (String entry :
        (LIBRARY + File.pathSeparator + APPLICATION).split(File.pathSeparator, -1)) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    Thread thread = Thread.currentThread();
    ClassLoader context = thread.getContextClassLoader();
    try (URLClassLoader loader =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      // As a servlet container does. New threads and lazy JDK singletons can capture it.
      thread.setContextClassLoader(loader);
      Object application =
          loader.loadClass(Application.class.getName()).getConstructor().newInstance();
      ((Consumer<String>) application).accept(subject.name());
      return new WeakReference<>(loader);
    } finally {
      thread.setContextClassLoader(context);
    }
  }

  private static String pathOf(Class<?> first, Class<?> second) {
    return Java.locationOf(first) + File.pathSeparator + Java.locationOf(second);
  }
}
