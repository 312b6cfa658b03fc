package io.dhash.bench.trace;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads an order's price, side and time, as far as a file has them. The book's result depends on
 * none of them, so a value that cannot be read stops nothing: it counts as missing, and the user is
 * told at the end.
 */
final class Details {
  private static final Pattern CURRENCY = Pattern.compile("^\\p{Sc}\\h?|\\h?\\p{Sc}$");

  private final int price;
  private final int side;
  private final int time;

  /** Only LOBSTER's numbers for a side have one meaning: 1 is a sale in some other feeds. */
  private final boolean lobster;

  private long unreadable;
  private @Nullable String firstProblem;

  /** Takes the numbers of the columns, each of which may be {@link Header#NO_COLUMN}. */
  Details(int price, int side, int time, boolean lobster) {
    this.price = price;
    this.side = side;
    this.time = time;
    this.lobster = lobster;
  }

  Details(Header header, boolean lobster) {
    this(
        header.optionalColumn("price", "limitprice", "px"),
        header.optionalColumn("side", "direction", "buysell"),
        header.optionalColumn("time", "timestamp", "datetime", "exchangetimestamp"),
        lobster);
  }

  /** Completes the last event of the batch, which came from this row, if it can leave an order. */
  void read(Line line, Events batch) {
    Action action = batch.action(batch.count() - 1);
    if (action != Action.REMOVE && action != Action.NONE) {
      read(line, price, "price", (text, point) -> batch.setPrice(price(text, point)));
      read(line, side, "side", (text, point) -> batch.setSide(side(text, point)));
      read(
          line,
          time,
          "time",
          (text, point) -> {
            Time parsed = Time.parse(text, point);
            batch.setTime(parsed.whole(), parsed.fraction());
          });
    }
  }

  /** The fields of an order for which the file has a column. */
  List<String> fields() {
    List<String> fields = new ArrayList<>();
    if (price != Header.NO_COLUMN) {
      fields.add("price");
    }
    fields.add("size");
    if (side != Header.NO_COLUMN) {
      fields.add("side");
    }
    if (time != Header.NO_COLUMN) {
      fields.add("time");
    }
    return fields;
  }

  /** What to tell the user about values that could not be read. */
  Optional<String> warning() {
    return Optional.ofNullable(firstProblem)
        .map(first -> unreadable + " unreadable value(s) count as missing, the first on " + first);
  }

  private void read(Line line, int column, String name, Parser parser) {
    if (column == Header.NO_COLUMN || line.isMissing(column)) {
      return;
    }
    try {
      parser.parse(line.cell(column), line.hasDecimalPoints());
    } catch (NumberFormatException e) {
      if (unreadable++ == 0) {
        firstProblem = line.bad(column, name, String.valueOf(e.getMessage())).getMessage();
      }
    }
  }

  private static double price(String text, boolean decimalPoint) {
    double price =
        Decimals.parse(CURRENCY.matcher(text).replaceFirst(""), decimalPoint).doubleValue();
    if (Double.isInfinite(price)) {
      throw new NumberFormatException("is too large");
    }
    return price;
  }

  private Side side(String text, boolean decimalPoint) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "buy", "bid", "b" -> Side.BUY;
      case "sell", "ask", "offer", "s", "a" -> Side.SELL;
      default -> {
        long sign = lobster ? WholeNumbers.parse(text, decimalPoint) : 0;
        if (sign != 1 && sign != -1) {
          throw new NumberFormatException("is not buy, bid, sell or ask");
        }
        yield sign == 1 ? Side.BUY : Side.SELL;
      }
    };
  }

  /** Stores the value of a cell, or throws {@link NumberFormatException}. */
  private interface Parser {
    void parse(String text, boolean decimalPoint);
  }
}
