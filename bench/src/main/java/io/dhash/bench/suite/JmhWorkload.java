package io.dhash.bench.suite;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.store.Contender;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * A JMH benchmark with the parameters {@code contender} and {@code entries}. A fork's throughput is
 * the mean of its iterations, so that a collection or a resize in one of them counts.
 */
record JmhWorkload(Class<?> type, String method, int entries, int threads) implements Workload {
  /** With no core of its own, the compiler is still at work after two seconds, for any map. */
  private static final int CROWDED_WARM_UPS = 10;

  @Override
  public Map<Metric, Double> run(Contender contender, Settings settings) throws ForkFailure {
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    PrintStream out = new PrintStream(log, true, UTF_8);
    try {
      RunResult result =
          new Runner(
                  options(contender, settings),
                  OutputFormatFactory.createFormatInstance(out, VerboseMode.NORMAL))
              .runSingle();
      Result<?> allocation = result.getSecondaryResults().get("gc.alloc.rate.norm");
      return Map.of(
          Metric.THROUGHPUT,
          result.getPrimaryResult().getScore(),
          Metric.ALLOCATION,
          allocation == null ? Double.NaN : allocation.getScore());
    } catch (RunnerException e) {
      throw new ForkFailure(log.toString(UTF_8) + e.getMessage(), e);
    }
  }

  private Options options(Contender contender, Settings settings) {
    TimeValue iteration = TimeValue.milliseconds(settings.iterationMillis());
    return new OptionsBuilder()
        .include(Pattern.quote(type.getName() + "." + method) + "$")
        .param("contender", contender.name())
        .param("entries", Integer.toString(settings.scaled(entries)))
        .threads(threads)
        .mode(Mode.Throughput)
        .timeUnit(TimeUnit.MICROSECONDS)
        .forks(1)
        .jvmArgs(ForkFlags.of(contender, entries, settings).toArray(String[]::new))
        .warmupIterations(Math.max(contender.warmUps(), threads > 1 ? CROWDED_WARM_UPS : 0))
        .warmupTime(iteration)
        .measurementIterations(settings.iterations())
        .measurementTime(iteration)
        .addProfiler(GCProfiler.class)
        .shouldFailOnError(true)
        .build();
  }
}
