package io.dhash.bench.figures;

/**
 * A line of a table.
 *
 * @param key the name, or the part of a name, under which the results hold its figures
 */
record Line(String label, String key) {}
