package io.dhash.bench.trace;

import java.util.Locale;
import java.util.stream.Stream;

/** Rows under a header with id, volume and action, as Bitstamp's order feed is saved. */
final class ActionFormat implements Format {
  private final int id;
  private final int volume;
  private final int action;
  private final Details details;

  ActionFormat(Header header) {
    id = header.column("id", "orderid");
    volume = header.column("volume");
    action = header.column("action");
    details = new Details(header, /* lobster= */ false);
  }

  /** Two of the three names suffice, so that the user hears which one is missing. */
  static boolean isMeantBy(Header header) {
    return Stream.of(header.has("id", "orderid"), header.has("volume"), header.has("action"))
            .filter(found -> found)
            .count()
        >= 2;
  }

  /** Whether any field of the row is an action. */
  static boolean hasAction(Line line) {
    return new Header(line).has("created", "changed", "deleted");
  }

  @Override
  public Details details() {
    return details;
  }

  @Override
  public void parse(Line line, Events batch) {
    Action what =
        switch (line.cell(action).toLowerCase(Locale.ROOT)) {
          case "created" -> Action.ADD;
          case "changed" -> Action.CHANGE;
          case "deleted" -> Action.REMOVE;
          default -> throw line.bad(action, "action", "is not created, changed or deleted");
        };
    long order = line.whole(id, "id");
    batch.add(what, order, line.volume(volume, "volume", what), line.number());
  }
}
