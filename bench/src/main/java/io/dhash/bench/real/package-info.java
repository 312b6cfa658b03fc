/** Probes of what an application does to a map and a benchmark's tight loop does not. */
@NullMarked
package io.dhash.bench.real;

import org.jspecify.annotations.NullMarked;
