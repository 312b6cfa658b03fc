package io.dhash.bench.trace;

import java.util.regex.Pattern;

/** LOBSTER's message file: time, type, id, size, price, side. */
final class LobsterFormat implements Format {
  static final int FIELDS = 6;

  private static final int TIME = 0;
  private static final int PRICE = 4;
  private static final int SIDE = 5;
  private static final Pattern NUMERIC = Pattern.compile("[-+\u2212]?\\.?\\d[-+\\d.,:'eE\\h]*");

  private final int type;
  private final int id;
  private final int size;
  private final boolean positional;
  private final Details details;

  /** The file as LOBSTER delivers it. */
  LobsterFormat() {
    type = 1;
    id = 2;
    size = 3;
    positional = true;
    details = new Details(PRICE, SIDE, TIME, /* lobster= */ true);
  }

  /** The file with a header that its user has added. */
  LobsterFormat(Header header) {
    type = header.column("type", "eventtype");
    id = header.column("id", "orderid");
    size = header.column("size");
    positional = false;
    details = new Details(header, /* lobster= */ true);
  }

  static boolean isMeantBy(Header header) {
    return header.has("type", "eventtype") && header.has("size") && !header.has("action");
  }

  static boolean isNumeric(String cell) {
    return NUMERIC.matcher(cell).matches();
  }

  @Override
  public Details details() {
    return details;
  }

  @Override
  public void parse(Line line, Events batch) {
    if (positional) {
      checkShape(line);
    }
    Action action =
        switch (Math.clamp(line.whole(type, "type"), 0, 8)) {
          case 1 -> Action.ADD;
          case 2, 4 -> Action.REDUCE;
          case 3 -> Action.REMOVE;
          case 5, 6, 7 -> Action.NONE;
          default -> throw line.bad(type, "type", "is not a LOBSTER event type, 1 to 7");
        };
    if (positional && action != Action.NONE && Math.abs(line.whole(SIDE, "side")) != 1) {
      throw line.bad(SIDE, "side", "is not 1 or -1");
    }
    batch.add(action, line.whole(id, "id"), line.volume(size, "size", action), line.number());
  }

  /** With no header, only the time, the price and the side can show that a row is shifted. */
  private static void checkShape(Line line) {
    if (line.width() < FIELDS) {
      throw line.bad(
          "found "
              + line.width()
              + " field(s), but a LOBSTER row has time, type, id, size, price, side");
    }
    if (!isNumeric(line.cell(TIME))) {
      throw line.bad(TIME, "time", "is not a number");
    }
    if (!isNumeric(line.cell(PRICE))) {
      throw line.bad(PRICE, "price", "is not a number");
    }
  }
}
