package io.dhash.bench.figures;

/** A generated part of a page. */
@FunctionalInterface
interface Block {
  /** Its Markdown, without the caption that names the runs. */
  String markdown(Source source);
}
