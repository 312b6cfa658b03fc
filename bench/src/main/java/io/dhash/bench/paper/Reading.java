package io.dhash.bench.paper;

/** One figure of one run. */
record Reading(Measure measure, double x, double value) {}
