package io.dhash.bench.suite;

import io.dhash.bench.probe.Metric;

/** One metric of a trial, with the name of whatever it describes. */
record Figure(String label, Trial trial, Metric metric) {}
