/**
 * {@code make paper}: the experiments of the three papers behind the engines. {@link
 * io.dhash.bench.paper.Experiments} lists them, and a class named {@code ...Run} measures a point.
 */
@NullMarked
package io.dhash.bench.paper;

import org.jspecify.annotations.NullMarked;
