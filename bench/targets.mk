# The make targets of the bench module.
.PHONY: run bench paper publish figures chart

# Lists the jars that bench needs. Its age is that of the last build.
BENCH_JARS := bench/target/jars.classpath
# Folders are listed too, so that a deleted file counts as a change.
BENCH_SOURCES := $(shell find src/main bench/src/main) pom.xml src/pom.xml bench/pom.xml \
  stress/src/main/java/io/dhash/Backstage.java
BENCH_JAVA = $(JAVA) --enable-native-access=ALL-UNNAMED \
  -cp "bench/target/classes:target/classes:$$(cat $(BENCH_JARS))"
FIGURES = $(BENCH_JAVA) -Djava.awt.headless=true io.dhash.bench.figures.Figures
BENCH_RESULTS := bench/target/results.csv
PUBLISHING := $(filter-out 0 no false,$(PUBLISH))
# The best case for ConcurrentHashMap in the timed run. Only Linux knows the last flag.
RUN_HEAP := -Xms2g -Xmx2g -XX:+AlwaysPreTouch -XX:+IgnoreUnrecognizedVMOptions -XX:+UseTransparentHugePages

# These reach the shell through the environment, so that no character in them needs quoting.
unexport TRACE ONLY AGAINST FROM
run: export DHASH_TRACE := $(value TRACE)
run: export DHASH_CALLER := $(value PWD)
bench paper publish: export DHASH_ONLY := $(value ONLY)
bench: export DHASH_AGAINST := $(value AGAINST)
publish: export DHASH_FROM := $(value FROM)

run: $(BENCH_JARS) ## Replay orders beside ConcurrentHashMap. TRACE=file replays your own
	@$(BENCH_JAVA) $(if $(DHASH_TRACE),,$(RUN_HEAP)) -Ddhash.caller="$$DHASH_CALLER" \
	  io.dhash.bench.run.Run $${DHASH_TRACE:+"$$DHASH_TRACE"}

bench: $(BENCH_JARS) ## Measure beside the peers. QUICK=1 ONLY=regex FORKS=n SCALE=0.01 PUBLISH=1 AGAINST=commit
	$(if $(and $(PUBLISHING),$(DHASH_AGAINST)),$(error A comparison with AGAINST cannot be published))
	@$(BENCH_JAVA) --sun-misc-unsafe-memory-access=allow io.dhash.bench.suite.Suite \
	  ONLY="$$DHASH_ONLY" QUICK="$(QUICK)" FORKS="$(FORKS)" SCALE="$(SCALE)" AGAINST="$$DHASH_AGAINST"
	@$(if $(PUBLISHING),$(FIGURES) publish $(BENCH_RESULTS) ONLY=)

paper: $(BENCH_JARS) ## Repeat the papers' experiments, with CSV and charts. QUICK=1 ONLY=regex FORKS=n PUBLISH=1
	@$(BENCH_JAVA) -Djava.awt.headless=true io.dhash.bench.paper.Paper \
	  ONLY="$$DHASH_ONLY" QUICK="$(QUICK)" FORKS="$(FORKS)" SCALE="$(SCALE)"
	@$(if $(PUBLISHING),$(FIGURES) publish bench/target/paper/results.csv ONLY=)

publish: $(BENCH_JARS) ## Put the last make bench into the manual. ONLY=regex FROM=results.csv
	@$(FIGURES) publish "$${DHASH_FROM:-$(BENCH_RESULTS)}" ONLY="$$DHASH_ONLY"

figures: $(BENCH_JARS) ## Generate the manual's tables and charts from docs/results
	@$(FIGURES) figures

chart: $(BENCH_JARS) ## Draw the README's chart from the results of the last make bench
	@$(FIGURES) chart $(BENCH_RESULTS)

$(BENCH_JARS): $(BENCH_SOURCES) | tools
	@echo "Building (the first time, Maven downloads what it needs)..." >&2
	@MAVEN_OPTS="$$MAVEN_OPTS -Djansi.noreset=true" \
	  $(MVN_ALL) --quiet --projects :dhash-bench --also-make compile $(LIST_JARS) >&2
	@touch $@
