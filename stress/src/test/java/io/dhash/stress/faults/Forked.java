package io.dhash.stress.faults;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Runs a {@link Fault} in a JVM of its own, on the library as it ships. This is for a test that
 * measures the process or could crash it.
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@ExtendWith(Fork.class)
@interface Forked {
  /** This much heap is resident from the start, so it plays no part in a change of the total. */
  int FIRST_HEAP_MIB = 48;

  int maxHeapMib() default FIRST_HEAP_MIB;
}
