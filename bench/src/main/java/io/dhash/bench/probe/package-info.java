/** Measurements that JMH does not take: one-off runs, latency, memory and allocation. */
@NullMarked
package io.dhash.bench.probe;

import org.jspecify.annotations.NullMarked;
