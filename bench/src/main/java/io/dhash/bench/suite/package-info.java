/** {@code make bench}: the table of targets, the forks that fill it in, and the report. */
@NullMarked
package io.dhash.bench.suite;

import org.jspecify.annotations.NullMarked;
