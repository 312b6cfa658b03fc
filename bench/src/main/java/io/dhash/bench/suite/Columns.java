package io.dhash.bench.suite;

import java.io.PrintStream;
import java.util.Arrays;
import java.util.List;

/** Prints lines of equally many cells in aligned columns. */
final class Columns {
  private Columns() {}

  static void print(List<List<String>> lines, PrintStream out) {
    int[] widths = new int[lines.getFirst().size()];
    Arrays.setAll(widths, i -> lines.stream().mapToInt(l -> l.get(i).length()).max().orElse(0));
    for (List<String> line : lines) {
      StringBuilder text = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        text.append(line.get(i)).repeat(' ', widths[i] + 2 - line.get(i).length());
      }
      out.println(text.toString().stripTrailing());
    }
  }
}
