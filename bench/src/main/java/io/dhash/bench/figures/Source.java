package io.dhash.bench.figures;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.mapping;

import io.dhash.bench.results.Result;
import io.dhash.bench.results.Run;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** The results as one table or chart reads them. It notes their runs, for the caption. */
final class Source {
  private final List<Result> results;
  private final Set<Run> runs = new LinkedHashSet<>();

  Source(List<Result> results) {
    this.results = results;
  }

  /** Every line of a row, or none if the row has not been published. */
  List<Result> row(String name) {
    List<Result> row = results.stream().filter(result -> result.row().equals(name)).toList();
    row.forEach(result -> runs.add(result.run()));
    return row;
  }

  Optional<Result> find(String row, Predicate<Result> which) {
    return row(row).stream().filter(which).findFirst();
  }

  /** Our own figure in a row of {@code make bench}, which is its first line. */
  Optional<Result> ours(String row) {
    return row(row).stream().findFirst().filter(result -> !result.isRatio());
  }

  Optional<Result> ratio(String row) {
    return find(row, Result::isRatio);
  }

  /** The figure that a row's ratio divides by, or else its last one. */
  Optional<Result> peer(String row) {
    Optional<String> best = ratio(row).map(Result::divisor);
    return row(row).reversed().stream()
        .filter(result -> best.map(result.subject()::equals).orElse(true))
        .findFirst();
  }

  /** A sentence for each machine whose results have been read, with the commits measured on it. */
  List<String> captions() {
    return runs.stream()
        .collect(
            groupingBy(Run::machine, LinkedHashMap::new, mapping(Run::occasion, joining(", "))))
        .entrySet()
        .stream()
        .map(machine -> machine.getKey() + ". Commit " + machine.getValue() + ".")
        .toList();
  }
}
