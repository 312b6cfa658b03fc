package io.dhash.bench.figures;

import io.dhash.bench.results.Result;
import io.dhash.bench.results.ResultsFile;
import io.dhash.bench.suite.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The entry point of {@code make figures}, {@code make publish} and {@code make chart}. */
public final class Figures {
  private Figures() {}

  /**
   * Takes "figures", or "chart" and a results file, or "publish", a results file and ONLY=regex.
   */
  public static void main(String[] args) throws IOException {
    try {
      System.out.println(run(Path.of("."), args));
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    }
  }

  /** Returns what to tell the user. */
  static String run(Path root, String... args) throws IOException {
    Archive archive = new Archive(root.resolve("docs/results"));
    return switch (args[0]) {
      case "figures" -> regenerate(root, archive);
      case "publish" -> {
        archive.publish(Path.of(args[1]), Settings.parse(args[2]).only());
        yield regenerate(root, archive) + "\nCheck that the text around them still holds.";
      }
      case "chart" -> {
        List<Result> last = ResultsFile.read(Path.of(args[1]));
        List<Result> others = Archive.without(last, archive.read());
        new Manual(root, Stream.concat(last.stream(), others.stream()).toList())
            .write(Picture.HEADLINE);
        yield "Written to "
            + Picture.HEADLINE.file()
            + ". make publish keeps these figures, and make figures restores the published ones.";
      }
      default -> throw new IllegalArgumentException(args[0] + " is not figures, publish or chart");
    };
  }

  private static String regenerate(Path root, Archive archive) throws IOException {
    Manual manual = new Manual(root, archive.read());
    List<Path> stale = manual.stale();
    manual.write();
    return stale.isEmpty() ? "The figures were up to date." : "New figures are in " + stale + ".";
  }
}
