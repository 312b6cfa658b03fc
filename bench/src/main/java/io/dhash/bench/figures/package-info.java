/**
 * {@code make figures}: turns the results in {@code docs/results} into the manual's tables and
 * charts.
 *
 * <p>A page asks for a {@link io.dhash.bench.figures.Block} by name, between two comments. To add a
 * table, give it a name in {@link io.dhash.bench.figures.BenchTables} or {@link
 * io.dhash.bench.figures.PaperTables}, put the comments into a page and run {@code make figures}.
 */
@NullMarked
package io.dhash.bench.figures;

import org.jspecify.annotations.NullMarked;
