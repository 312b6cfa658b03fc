# The make targets of the stress module.
.PHONY: stress soak mutants rerun

STRESS_TEST = $(MVN_ALL) --projects :dhash-stress --also-make test \
  -Ddhash.subject='$(SUBJECT)' $(if $(SEED),-Ddhash.seed='$(SEED)')
MINUTES := 20

stress: tools ## Run the stress suites in full. ONLY=Name SUBJECT=name SEED=n
	$(STRESS_TEST) -Ddhash.stress=full $(if $(ONLY),-Dtest='$(ONLY)',--activate-profiles paired)

# The heap is fixed and touched, so that its growth does not show as resident memory.
soak: tools ## Torture for MINUTES=20, and fail unless memory stays flat. SUBJECT=name SEED=n
	$(STRESS_TEST) --quiet -Dtest=Soak -Ddhash.soak.minutes='$(MINUTES)' \
	  -Dsoak.jvm.flags='-Xms256m -Xmx256m -XX:+AlwaysPreTouch'

mutants: override SUBJECT :=
mutants: tools ## Plant concurrency bugs and show what catches each. ONLY=regex picks some
	@$(STRESS_TEST) --quiet -Dtest=PlantedBugs -Ddhash.mutants='$(value ONLY)'

rerun: tools ## Run the SCHEDULE='...' that a failed test has printed
	@$(STRESS_TEST) --quiet -Dtest=Replay -Ddhash.schedule='$(SCHEDULE)'
	@echo "The schedule passes."
