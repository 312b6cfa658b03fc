/**
 * Two-thread races for jcstress, on the library's own {@code Memory} class and so with the real
 * compiler and processor orderings. An outcome that a test does not list is forbidden. One that is
 * listed as interesting must occur, or the test has not raced.
 */
@NullMarked
package io.dhash.stress.jcstress;

import org.jspecify.annotations.NullMarked;
