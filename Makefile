.DEFAULT_GOAL := help
.PHONY: help test test-slow jar install lint format clean tools

override JAVA_HOME := $(shell JAVA_HOME="$(JAVA_HOME)" sh .mvn/find-jdk)
export JAVA_HOME
JAVA := "$(JAVA_HOME)/bin/java"
MVN_ALL := mvn --batch-mode --no-transfer-progress $(MVN_FLAGS)
MVN_LIBRARY := $(MVN_ALL) --projects :dhash
# A Maven goal that lists the jars that each module needs in its target/jars.classpath.
LIST_JARS := dependency:build-classpath -DincludeScope=runtime -DexcludeGroupIds=io.dhash \
  -Dmdep.outputFile='$${project.build.directory}/jars.classpath'

include bench/targets.mk compat/targets.mk native-layout/targets.mk stress/targets.mk

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

# Takes the flag that selects by tag. A class that is asked for by name runs whatever its tags.
TEST = $(MVN_ALL) test $(if $(ONLY),-Dtest='$(ONLY)',--activate-profiles paired $(1))

test: tools ## Run the tests, but for the slow ones. ONLY=Name runs any one class
	$(call TEST,-DexcludedGroups=slow)

test-slow: tools ## Run the tests that make test leaves out
	$(call TEST,-Dgroups=slow)

jar: tools ## Build the library, its sources and its Javadoc into target/
	$(MVN_LIBRARY) --quiet -Dmaven.test.skip package
	@ls target/*.jar

install: tools ## Put the library into the local Maven repository
	$(MVN_LIBRARY) --quiet -Dmaven.test.skip install

lint: tools ## Check the format, and run Error Prone and NullAway
	$(MVN_ALL) --activate-profiles lint spotless:check test-compile

format: tools ## Format the source
	$(MVN_ALL) --quiet spotless:apply

clean: ## Delete what was built
	rm -rf target */target

tools:
	@test -n "$(JAVA_HOME)" || { \
	  echo "dhash needs a JDK 25 or later. Get one from https://adoptium.net or with"; \
	  echo "'sdk install java 25-tem', and set JAVA_HOME if it is in an unusual place."; exit 1; } >&2
	@command -v mvn >/dev/null || { \
	  echo "dhash builds with Maven 3.8 or later: 'apt install maven' or 'brew install maven'."; \
	  exit 1; } >&2
