package io.dhash.bench.run;

import io.dhash.MapFullException;
import io.dhash.bench.trace.TraceException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;

/** The entry point of {@code make run}. */
public final class Run {
  private static final int LIVE_ORDERS = 3_000_000;

  /** Finding a colliding key takes as many hashes as there are buckets, which limits these two. */
  private static final int FLOOD_ENTRIES = 300_000;

  private static final int FLOOD_KEYS = 2_000;

  private Run() {}

  /** Takes the path of a trace, or nothing for the generated stream and the flood. */
  public static void main(String[] args) {
    System.exit(run(List.of(args), System.out, System.err));
  }

  /** Returns the exit status: 2 for bad input, and 1 for any other failure. */
  static int run(List<String> args, PrintStream out, PrintStream err) {
    if (args.size() > 1) {
      err.println("usage: make run [TRACE=file]");
      return 2;
    }
    try {
      if (args.isEmpty()) {
        new GeneratedReplay(LIVE_ORDERS).run(out).print(out);
        out.println();
        new Flood(FLOOD_ENTRIES, FLOOD_KEYS).run(out);
      } else {
        FileReplay.replay(locate(args.getFirst())).print(out);
      }
      return 0;
    } catch (TraceException | InvalidPathException e) {
      err.println(String.join("", args) + ": " + e.getMessage());
      return 2;
    } catch (RunFailure | MapFullException e) {
      err.println(e.getMessage());
      return 1;
    } catch (OutOfMemoryError e) {
      err.println("the Java heap is full; set a larger one, as in JDK_JAVA_OPTIONS=-Xmx16g");
      return 1;
    }
  }

  /** Not every shell expands the tilde in TRACE=~/file, and make -C leaves the caller's folder. */
  private static Path locate(String name) {
    if (name.startsWith("~/")) {
      return Path.of(System.getProperty("user.home", ""), name.substring(2));
    }
    Path besideCaller = Path.of(System.getProperty("dhash.caller", "")).resolve(name);
    return Files.exists(besideCaller) ? besideCaller : Path.of(name);
  }
}
