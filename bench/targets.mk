# The make targets of the bench module.
.PHONY: run bench chart paper

# Lists the jars that bench needs. Its age is that of the last build.
BENCH_JARS := bench/target/jars.classpath
# Folders are listed too, so that a deleted file counts as a change.
BENCH_SOURCES := $(shell find src/main bench/src/main) pom.xml bench/pom.xml .mvn/parent.xml \
  stress/src/main/java/io/dhash/Backstage.java
BENCH_JAVA = $(JAVA) --enable-native-access=ALL-UNNAMED \
  -cp "bench/target/classes:target/classes:$$(cat $(BENCH_JARS))"
# The best case for ConcurrentHashMap in the timed run. Only Linux knows the last flag.
RUN_HEAP := -Xms2g -Xmx2g -XX:+AlwaysPreTouch -XX:+IgnoreUnrecognizedVMOptions -XX:+UseTransparentHugePages

# These reach the shell through the environment, so that no character in them needs quoting.
unexport TRACE ONLY
run: export DHASH_TRACE := $(value TRACE)
run: export DHASH_CALLER := $(value PWD)
bench paper: export DHASH_ONLY := $(value ONLY)

run: $(BENCH_JARS) ## Replay orders beside ConcurrentHashMap. TRACE=file replays your own
	@$(BENCH_JAVA) $(if $(DHASH_TRACE),,$(RUN_HEAP)) -Ddhash.caller="$$DHASH_CALLER" \
	  io.dhash.bench.run.Run $${DHASH_TRACE:+"$$DHASH_TRACE"}

bench: $(BENCH_JARS) ## Measure against the peers and the targets. QUICK=1 ONLY=regex FORKS=n SCALE=0.01
	@$(BENCH_JAVA) --sun-misc-unsafe-memory-access=allow io.dhash.bench.suite.Suite \
	  ONLY="$$DHASH_ONLY" QUICK="$(QUICK)" FORKS="$(FORKS)" SCALE="$(SCALE)"

chart: $(BENCH_JARS) ## Draw the README's chart from the results of the last make bench
	@$(BENCH_JAVA) -Djava.awt.headless=true io.dhash.bench.suite.HeadlineChart \
	  bench/target/results.csv docs/headline.png

paper: $(BENCH_JARS) ## Repeat the papers' experiments, with CSV and charts. QUICK=1 ONLY=regex FORKS=n
	@$(BENCH_JAVA) -Djava.awt.headless=true io.dhash.bench.paper.Paper \
	  ONLY="$$DHASH_ONLY" QUICK="$(QUICK)" FORKS="$(FORKS)" SCALE="$(SCALE)"

$(BENCH_JARS): $(BENCH_SOURCES) | tools
	@echo "Building (the first time, Maven downloads what it needs)..." >&2
	@MAVEN_OPTS="$$MAVEN_OPTS -Djansi.noreset=true" \
	  $(MVN_ALL) --quiet --projects :dhash-bench --also-make compile \
	  dependency:build-classpath -DincludeScope=runtime -DexcludeGroupIds=io.dhash \
	  -Dmdep.outputFile=target/$(@F) >&2
	@touch $@
