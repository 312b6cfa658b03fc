/** The JMH benchmarks. Each checks every answer that it gets, and throws at a wrong one. */
@NullMarked
package io.dhash.bench.workload;

import org.jspecify.annotations.NullMarked;
